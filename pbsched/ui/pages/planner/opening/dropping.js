// A file that is dropped anywhere on the planner goes to the Open dialog.

const opener = () => !document.querySelector("[role=dialog]") && document.querySelector(".st-key-dialog-Open button");
const isOurs = (event) => event.dataTransfer?.types.includes("Files") && opener();

async function hand(file) {
  opener().click();
  for (let tries = 0; tries < 100; tries++) {
    await new Promise((resolve) => setTimeout(resolve, 100));
    const input = document.querySelector("[role=dialog] input[type=file]");
    if (!input) continue;
    const carried = new DataTransfer();
    carried.items.add(file);
    input.files = carried.files;
    return input.dispatchEvent(new Event("change", { bubbles: true }));
  }
}

export default function () {
  const listening = new AbortController();
  const options = { signal: listening.signal, capture: true };
  addEventListener("dragover", (event) => isOurs(event) && event.preventDefault(), options);
  addEventListener("drop", (event) => {
    if (!isOurs(event)) return;
    event.preventDefault();
    hand(event.dataTransfer.files[0]);
  }, options);
  return () => listening.abort();
}
