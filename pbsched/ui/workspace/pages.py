"""What each page keeps between runs. A widget's own value is kept by its `persist_state`."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

from pbsched.analysis.changes import Changes
from pbsched.analysis.moves import Item
from pbsched.analysis.sweeps.study import Study
from pbsched.days.merging import Replies
from pbsched.lessons.attempt import Attempt
from pbsched.model import Schedule
from pbsched.model.jobs import KeptPlan
from pbsched.reading.documents import Document
from pbsched.reading.options import Answer, Options
from pbsched.reading.profile import Profile
from pbsched.solvers.budget import Progress
from pbsched.solvers.result import Result
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.editing import RowId
from pbsched.ui.workspace.rows import Grid
from pbsched.ui.workspace.snapshot import Snapshot


@dataclass
class Sweeps:
    """The sweeps of one scenario, and which is running. A sweep solves it for many values."""

    studies: dict[str, Study] = field(default_factory=dict)  # By the input that varies.
    asked: Hashable = None  # The sweep that was started by hand, until it ends or is stopped.
    tried: Hashable = None  # The last that looked quick, and so was started unasked.


@dataclass(frozen=True)
class NewRow:
    """The row of a new job, while it is being typed cell by cell."""

    before: Schedule  # What was shown when it was begun, which its plans are compared with.
    plan: KeptPlan  # The workspace's plan when it was begun.
    older_ids: frozenset[RowId]  # The rows that were there before. An edit of one ends the typing.


@dataclass
class Desk:
    """What the pages keep about one scenario. It is dropped when another is opened."""

    notes: list[str] = field(default_factory=list)  # From its import.
    shown: Result | None = None  # The planner's last schedule.
    # Whether the browser has drawn the chart. A plan that stands is not checked by the solver until
    # then, as the solve would compete with the browser for the processor.
    is_painted: bool = False
    # The list under the chart that was last open: its schedule, its tab, its headings and its rows.
    listed: tuple[Schedule, str, list[str], Grid] | None = None
    changes: Changes | None = None  # What the last step did to the schedule.
    new_row: NewRow | None = None
    news: str = ""  # What else there is to say of that step.
    newcomers: set[str] = field(default_factory=set)  # Jobs that were put into a hand-made plan.
    refusal: str = ""  # Why the last move, or the floor's last tap, was refused.
    picked: Item | None = None  # Such as ("job", "J1"), or ("batch", 3) for the third batch.
    view: str = ""  # The Planner's open view, such as "Jobs" or "Hours".
    asks_for_goal: bool = False  # "More goals" is open, and none of them is chosen yet.
    # The entries of "More columns" to show even while they are empty, and "recipes" once that view
    # has been opened.
    columns: set[str] = field(default_factory=set)
    own_plan: "TypedPlan | None" = None  # The table of the page "Your plan".
    # The work for which `Workspace.last_planned` last had to search, and what it found.
    last_planned: tuple[Snapshot | None, Snapshot | None] = (None, None)
    epsilon: str | None = None  # The share above the optimum that the user settles for, if any.
    tapped: tuple[int, int] = (0, 0)  # The last tap on the Floor page: version and batch numbers.
    baseline: str = ""  # The name of the pin from before the last oven or shift was added.
    sweeps: Sweeps = field(default_factory=Sweeps)
    tried: tuple[Draft | None, str] = (None, "")  # What "Try a change" made, and what it did.

    def pick(self, what: Sequence[Any] | None) -> None:
        """Pick a job by its name, a batch by its place, or nothing."""
        self.picked, self.refusal = (what[0], what[1]) if what else None, ""

    @property
    def picked_batch(self) -> int:
        """The place of the batch that is picked, or 0 if none is."""
        return int(self.picked[1]) if self.picked and self.picked[0] == "batch" else 0

    @property
    def picked_jobs(self) -> Sequence[str]:
        """The names of the picked job, or of the jobs that the picked batch has on screen."""
        if self.picked and not self.picked_batch:
            return [str(self.picked[1])]
        batches = self.shown.schedule.batches if self.shown and self.shown.schedule else ()
        return batches[self.picked_batch - 1].names if 0 < self.picked_batch <= len(batches) else ()


@dataclass
class TypedPlan:
    """A plan as a table of text, which may have mistakes."""

    rows: Grid  # Job, batch and oven, as last typed.
    stands_for: KeptPlan = ()  # The workspace's plan, when they last agreed.


@dataclass
class Provisional:
    """A quick plan that stands in for the solver's while that is compiled."""

    key: Hashable  # Of the answer that it stands in for.
    pending: frozenset[str]  # What had yet to be compiled.
    result: Result


@dataclass
class Solves:
    """The answers that a session has worked out, so that a new run of the page need not again."""

    answers: dict[Hashable, object] = field(default_factory=dict)
    # By inputs, how many times as long as usual to search, where the user has asked for more.
    patience: dict[Hashable, int] = field(default_factory=dict)
    latest: Progress | None = None  # Of the solve that is running.
    provisional: Provisional | None = None  # Only the latest is kept.


@dataclass
class Answers:
    """What the user said of a file, which holds for the next with the same headers."""

    options: Options = field(default_factory=Options)
    limits: dict[str, str] = field(default_factory=dict)  # The capacities, as they were typed.
    profiles: list[Profile] = field(default_factory=list)  # Those that were confirmed.

    def take(self, answer: Answer) -> None:
        self.options = self.options.answered(answer)

    def forget(self) -> None:
        self.options, self.limits, self.profiles = Options(), {}, []


@dataclass
class Uploads:
    """The files that were opened and what was answered, so that none is taken or asked twice."""

    documents: dict[Hashable, Document] = field(default_factory=dict)  # Only the latest file.
    answers: dict[Hashable, Answers] = field(default_factory=dict)  # By the headers.
    replies: Replies = field(default_factory=Replies)  # To the update in the open dialog.
    passed: set[str] = field(default_factory=set)  # Its questions that get the cautious answer.
    pins_id: str = ""  # Streamlit's id of the last file of pins that was taken.
    pins_notes: list[str] = field(default_factory=list)  # From reading that file.
    plan_id: str = ""  # The id of the last file that was taken under "Your plan".

    def reply(self, answer: Answer) -> None:
        """Add an answer to the replies to the update in the open dialog."""
        self.replies = self.replies.answered(answer)


@dataclass
class Browser:
    """What is remembered of a browser, whichever work it has open."""

    welcomed: bool = False  # Whether the user has put the first screen's words away.
    # The `startup.LAUNCH` of the last `pbsched app FILE` whose file was opened in this browser.
    launch: str = ""
    # For the link that a lesson has put in the address: its digest, a space, and the key of the
    # workspace that was open. A reload then goes back to that workspace and starts no new one.
    lesson_link: str = ""
    # The ids of the records that an earlier release kept in it, and that are in the store.
    imported: list[str] = field(default_factory=list)
    # For each such record that could not be read in full: the problem, and the record's JSON.
    unread: list[tuple[str, str]] = field(default_factory=list)
    is_owner: bool = False  # Whether its address had the owner's key. That lasts for one session.
    parts: dict[str, object] = field(default_factory=dict)  # As they were last read or written.


@dataclass
class Lessons:
    """Where the user is under Learn.

    The `plans` and the `attempts` are saved for the browser, each with the latest last.
    """

    current: str = ""  # The name of the open lesson.
    link: str | None = None  # A link to as much of the user's scenario as the lesson runs on.
    read_from_address: set[str] = field(default_factory=set)  # Parameters that count only once.
    playing: str | None = None  # The key of the step that advances by itself.
    step_is_due: bool = False  # Whether the next run is to advance that step.
    plans: dict[int, TypedPlan] = field(default_factory=dict)  # By exercise.
    attempts: dict[str, Attempt] = field(default_factory=dict)  # By table.
    to_print: list[int] = field(default_factory=list)  # The numbers of the exercises.
