// Turns each witness's table into a stepper. Names are only ever set as text.

const NAMES = JSON.parse(document.getElementById("names").textContent);
const MOST_MACHINES = 4;
const MOST_QUEUES = 8;
const [HEAD, TAIL] = [8n, 3n]; // the messages shown of a long queue
const SMALLEST_SCALE = 0.7;
const NOTCHES = 1000n;

function element(name, className = "", ...children) {
  const made = document.createElement(name);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

function spelled(count) {
  return count.toLocaleString("en-US");
}

// Scrolls the box, and not the page.
function reveal(box, inner) {
  const [outer, target] = [box.getBoundingClientRect(), inner.getBoundingClientRect()];
  if (target.left < outer.left + 20 || target.right > outer.right - 20) {
    box.scrollLeft += (target.left + target.right - outer.left - outer.right) / 2;
  }
  if (target.top < outer.top + 30 || target.bottom > outer.bottom - 10) {
    box.scrollTop += (target.top + target.bottom - outer.top - outer.bottom) / 2;
  }
}

class Stepper {
  constructor(root) {
    this.root = root;
    const witness = JSON.parse(root.querySelector("script").textContent);
    this.run = new Run(witness);
    this.marks = witness.marks;
    this.end = this.run.stem + this.run.loop; // a loop can be stepped beyond this
    this.table = root.querySelector(".steps");
    this.rows = [...this.table.querySelectorAll("tr.step, tr.close")].map((row) => ({
      row,
      taken: BigInt(row.dataset.taken),
    }));
    this.figures = new Map();
    this.status = element("p", "status");
    this.status.setAttribute("aria-live", "polite");
    this.machines = element("div", "machines");
    this.states = element("div", "states");
    this.queues = element("div", "queues");
    const scene = element("div", "scene", this.states, this.queues);
    const panes = element("div", "panes", scene, this.table);
    root.append(this.controls(), this.status, this.machines, panes);
    for (const { row, taken } of this.rows) row.onclick = () => this.go(taken);
    root.tabIndex = 0;
    this.go(0n);
  }

  controls() {
    const button = (text, key) => {
      const made = element("button", key, text);
      made.title = `Key: ${key.replace("Arrow", "")}`;
      made.onclick = () => this.press(key);
      return made;
    };
    this.notches = least(this.end, NOTCHES);
    this.slider = Object.assign(element("input"), { type: "range", max: String(this.notches) });
    this.slider.oninput = () => this.go((BigInt(this.slider.value) * this.end) / this.notches);
    this.slider.setAttribute("aria-label", "Position");
    this.field = Object.assign(element("input", "position"), { inputMode: "numeric" });
    this.field.size = spelled(this.end).length + 1;
    this.field.onchange = () => {
      const digits = this.field.value.replace(/[\s,_]/g, "");
      this.go(/^\d+$/.test(digits) ? BigInt(digits) : this.taken);
    };
    const total = this.run.loop ? "∞" : spelled(this.end);
    return element(
      "div",
      "controls",
      button("Start", "Home"),
      button("← Back", "ArrowLeft"),
      button("Next →", "ArrowRight"),
      button("End", "End"),
      this.slider,
      element("label", "", "step ", this.field, ` of ${total}`),
    );
  }

  // Whether the key is one of ours. The page keys move by rows of the table, so past repeats.
  press(key) {
    const target = {
      Home: () => 0n,
      End: () => this.end,
      ArrowLeft: () => this.taken - 1n,
      ArrowRight: () => this.taken + 1n,
      PageUp: () => this.rows.findLast((r) => r.taken < this.taken)?.taken ?? 0n,
      PageDown: () =>
        this.rows.find((r) => r.taken > this.taken)?.taken ?? this.taken + this.run.loop,
    }[key];
    if (target) this.go(target());
    return Boolean(target);
  }

  go(taken) {
    this.taken = taken < 0n ? 0n : least(taken, this.run.length);
    this.field.value = spelled(this.taken);
    this.slider.value = String((least(this.taken, this.end) * this.notches) / this.end);
    const last = this.run.last(this.taken);
    this.showStatus(last?.step);
    this.showMachines(last?.step);
    this.showStates(last?.step);
    this.showQueues(last?.step);
    this.showRow(last);
  }

  showStatus(step) {
    const parts = [step ? describe(step) : "Every process is in its initial state."];
    if (this.run.loop && this.taken > this.run.stem) {
      const round = (this.taken - this.run.stem - 1n) / this.run.loop + 1n;
      parts.push(" ", element("span", "badge loop", `loop, round ${spelled(round)}`));
    } else if (this.taken === this.run.stem) {
      parts.push(" ", element("span", "badge", this.run.loop ? "the loop starts here" : "the end"));
    }
    this.status.replaceChildren(...parts);
  }

  // Of many processes, only the one that has just moved and the one that moves next.
  showMachines(step) {
    const next = this.run.last(this.taken + 1n)?.step;
    const moving = new Set([step, next].filter(Boolean).map((s) => s.process));
    const all = [...NAMES.processes.keys()];
    const shown = all.filter((process) => all.length <= MOST_MACHINES || moving.has(process));
    const figures = shown.map((process) => this.figure(process));
    if (String(shown) !== this.shown) this.machines.replaceChildren(...figures);
    this.shown = String(shown);
    for (const marked of this.machines.querySelectorAll(".current, .taken")) {
      marked.classList.remove("current", "taken");
    }
    shown.forEach((process, index) => {
      const box = figures[index].querySelector(".drawing");
      const last = this.run.lastOf(process, this.taken);
      const arrow = last && box.querySelector(`.e${last.from}-${last.to}`);
      // Midway through a transition, or failed in it, a process is on the arrow.
      const place = last?.between ? arrow : box.querySelector(`.s${last?.to ?? 0}`);
      place?.classList.add("current");
      if (place) reveal(box, place);
      if (step?.process === process) arrow?.classList.add("taken");
      if (step?.process !== process && !last?.between) return;
      const action = `${NAMES.channels[last.channel]?.name ?? ""}${last.kind}${last.message}`;
      arrow?.querySelectorAll("text").forEach((label, line) => {
        const taken = last.lines ? last.lines.includes(line) : label.textContent === action;
        label.classList.toggle("taken", taken);
      });
    });
  }

  // The members of a family share a drawing, and each gets a copy under its own name.
  figure(process) {
    if (!this.figures.has(process)) {
      const { name, figure } = NAMES.processes[process];
      const copy = document.querySelector(`#model [data-figure="${figure}"]`).cloneNode(true);
      copy.querySelector("figcaption").replaceChildren(element("b", "", name));
      // Shrink it to share a row with others, but only as far as it stays legible.
      const width = Number(copy.querySelector("svg")?.getAttribute("width") ?? 0) + 10;
      copy.style.flex = `1 1 ${width * SMALLEST_SCALE}px`;
      copy.style.maxWidth = `min(100%, max(${width}px, 12em))`;
      this.figures.set(process, copy);
    }
    return this.figures.get(process);
  }

  // A mark is about where the stem ends, and what follows.
  mark(kind, index) {
    const text = this.taken >= this.run.stem && this.marks[kind][index];
    return text ? [" ", element("span", "badge failed", text)] : [];
  }

  showStates(step) {
    const chips = NAMES.processes.map(({ name, initial }, process) => {
      const { state, values } = this.run.lastOf(process, this.taken) ?? initial;
      const parts = [`${name} `, element("b", "", state), values && ` ${values}`];
      const moved = step?.process === process ? "moved" : "";
      return element("span", moved, ...parts, ...this.mark("processes", process));
    });
    const caption = this.taken >= this.run.stem && this.marks.caption;
    this.states.replaceChildren(...chips, ...(caption ? [element("span", "badge failed", caption)] : []));
    if (step) reveal(this.states, chips[step.process]);
  }

  showQueues(step) {
    const rows = NAMES.channels.flatMap(({ name, capacity, ordered }, channel) => {
      const queue = this.run.queue(channel, this.taken);
      const used = step?.channel === channel;
      const mark = this.mark("channels", channel);
      if (NAMES.channels.length > MOST_QUEUES && !queue.size && !used && !mark.length) return [];
      const bag = ordered ? null : this.run.bag(channel, this.taken);
      const cells = bag ? bag.map(counted) : messagesOf(queue);
      if (used && step.kind === "!" && !step.lost) {
        const position = bag ? bag.findIndex(({ message }) => message === step.message) : -1;
        cells.at(position).classList.add("moved");
      }
      const limit = capacity ? ` of ${spelled(BigInt(capacity))}` : "";
      const held = `${spelled(queue.size)}${limit} ${ordered ? "queued" : "in any order"}`;
      const size = element("small", "muted", queue.size ? held : "empty");
      return element("div", "queue", element("b", "", name), ...cells, size, ...mark);
    });
    const others = NAMES.channels.length - rows.length;
    const rest = `${rows.length ? "The other" : "All"} channels are empty.`;
    this.queues.replaceChildren(...rows, ...(others ? [element("small", "muted", rest)] : []));
  }

  showRow(last) {
    this.table.querySelector(".current")?.classList.remove("current");
    const match = (taken) => this.rows.find((r) => r.taken === taken)?.row;
    const row = last && (match(this.taken) ?? match(last.first + 1n));
    row?.classList.add("current");
    if (row) reveal(this.table, row.cells[0]);
  }
}

function describe(step) {
  const process = NAMES.processes[step.process].name;
  const channel = NAMES.channels[step.channel]?.name;
  const deed = {
    "!": `sends ${step.message} on ${channel}${step.lost ? ", which loses it," : ""}`,
    "?": `receives ${step.message} from ${channel}`,
    tau: "takes a silent step",
  }[step.kind];
  if (step.failure) return `${process} ${deed} and fails ${step.failure}.`;
  const changes = step.changes ? `, with ${step.changes}` : "";
  return `${process} ${deed} and is now in ${step.state}${changes}.`;
}

function counted({ message, size }) {
  return element("span", "message", size > 1n ? `${message} × ${spelled(size)}` : message);
}

// From the front of the queue to its back.
function messagesOf(queue) {
  const range = (from, to) =>
    Array.from({ length: Number(to - from) }, (_, i) =>
      element("span", "message", queue.at(from + BigInt(i))),
    );
  if (queue.size <= HEAD + TAIL + 1n) return range(0n, queue.size);
  const gap = element("span", "muted", `… ${spelled(queue.size - HEAD - TAIL)} more …`);
  return [...range(0n, HEAD), gap, ...range(queue.size - TAIL, queue.size)];
}

const steppers = [...document.querySelectorAll(".stepper")].map((root) => new Stepper(root));

// A picture is shrunk to fit its pane. A click shows it at full size, and another fits it again.
document.addEventListener("click", (event) => {
  event.target.closest(".drawing, .chart")?.classList.toggle("zoomed");
});

function isOnScreen({ root }) {
  const { top, bottom } = root.getBoundingClientRect();
  return bottom > 100 && top < innerHeight - 50;
}

// The keys go to the stepper that has the focus. Left and right also go to one that is in view.
document.addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey || event.target.matches(".position")) return;
  const focused = steppers.find(({ root }) => root.contains(event.target));
  const inView = event.key.startsWith("Arrow") ? steppers.find(isOnScreen) : null;
  if ((focused ?? inView)?.press(event.key)) event.preventDefault();
});
