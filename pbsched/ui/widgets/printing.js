// Prints a page of HTML from a hidden frame, so that nothing of the app is on the paper.

export default function ({ data: { page, id } }) {
  const last = document.querySelector("#pb-printed");
  if (!page || last?.name === id) return;
  last?.remove();
  const frame = Object.assign(document.createElement("iframe"), { id: "pb-printed", name: id, srcdoc: page });
  frame.style.cssText = "position: fixed; width: 0; height: 0; border: 0";
  frame.onload = () => frame.contentWindow.print();
  document.body.append(frame);
}
