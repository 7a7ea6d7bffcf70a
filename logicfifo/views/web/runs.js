"use strict";
// A witness may be astronomically long, so it is never replayed. Any configuration along it is
// looked up by counting, in time that depends on the nesting of its repeats.

// The steps of a run that concern one thing, such as a process. Each entry is a step or a nested
// track, with `start`, its offset in the run, and `before`, the number of this track's steps
// that precede it.
class Track {
  entries = [];
  size = 0n;

  add(start, entry, size) {
    this.entries.push({ ...entry, start, before: this.size });
    this.size += size;
  }

  // How many of its steps lie among the first `taken` steps of the run.
  count(taken) {
    const entry = lastWhere(this.entries, (e) => e.start < taken);
    if (!entry) return 0n;
    if (entry.step) return entry.before + 1n;
    const inside = least(taken - entry.start, entry.span * entry.rounds);
    const whole = (inside / entry.span) * entry.body.size;
    return entry.before + whole + entry.body.count(inside % entry.span);
  }

  // Its step of this index, and where the first round of every repeat has that step.
  at(index) {
    const entry = lastWhere(this.entries, (e) => e.before <= index);
    if (entry.step) return { step: entry.step, first: entry.start };
    const { step, first } = entry.body.at((index - entry.before) % entry.body.size);
    return { step, first: entry.start + first };
  }
}

function least(a, b) {
  return a < b ? a : b;
}

function lastWhere(sorted, holds) {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(sorted[middle])) low = middle + 1;
    else high = middle;
  }
  return sorted[low - 1];
}

function keysOf(step) {
  const keys = ["all", `p${step.process}`];
  if (step.kind === "tau" || step.lost) return keys;
  return [...keys, step.kind + step.channel, `${step.kind}${step.channel} ${step.message}`];
}

// An item is a repeat, or an index into `steps`.
function tracksOf(items, steps) {
  const tracks = new Map([["all", new Track()]]);
  const track = (key) => tracks.get(key) ?? tracks.set(key, new Track()).get(key);
  for (const item of items) {
    const start = track("all").size;
    if (!item.steps) {
      const step = steps[item];
      for (const key of keysOf(step)) track(key).add(start, { step }, 1n);
      continue;
    }
    const [bodies, rounds] = [tracksOf(item.steps, steps), BigInt(item.repeat)];
    const span = bodies.get("all").size;
    if (!span || !rounds) continue;
    for (const [key, body] of bodies) {
      track(key).add(start, { body, span, rounds }, body.size * rounds);
    }
  }
  return tracks;
}

class Run {
  constructor({ stem, loop, steps }) {
    this.steps = steps;
    this.stem = tracksOf(stem, steps).get("all").size;
    this.loop = tracksOf(loop, steps).get("all").size;
    this.tracks = tracksOf([...stem, { repeat: 10n ** 30n, steps: loop }], steps);
    this.length = this.track("all").size;
  }

  track(key) {
    return this.tracks.get(key) ?? new Track();
  }

  // The last of the first `taken` steps, if there is one.
  last(taken) {
    return taken > 0n && taken <= this.length ? this.track("all").at(taken - 1n) : null;
  }

  lastOf(process, taken) {
    const track = this.track(`p${process}`);
    const count = track.count(taken);
    return count ? track.at(count - 1n).step : null;
  }

  // A channel holds what was delivered to it, less as many messages as were received.
  queue(channel, taken) {
    const sent = this.track(`!${channel}`);
    const received = this.track(`?${channel}`).count(taken);
    return { size: sent.count(taken) - received, at: (i) => sent.at(received + i).step.message };
  }

  // A channel without order holds so many of each message.
  bag(channel, taken) {
    const names = new Set(this.steps.filter((s) => s.channel === channel).map((s) => s.message));
    const sized = (message) => ({ message, size: this.queue(`${channel} ${message}`, taken).size });
    return [...names].sort().map(sized).filter(({ size }) => size);
  }
}
