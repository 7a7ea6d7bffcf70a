"""Retransmission protocols at any size, right and faulty, and random variants of them."""

import random

from logicfifo import from_dict

LOSSY = {"lossy": True}


def _model(constants, messages, sender, receiver, where, channels):
    processes = {
        name: {"variables": variables, "initial": lines[0].split()[0], "transitions": lines}
        for name, (variables, lines) in {"s": sender, "r": receiver}.items()
    }
    model = from_dict(
        {
            "version": 2,
            "constants": constants,
            "types": {"Seq": "0..M - 1"},
            "messages": messages,
            "channels": dict(zip(["data", "acks"], channels, strict=True)),
            "processes": processes,
            "queries": {"q": {"ask": "reach", "where": where}},
        }
    )
    return model, model.queries["q"]


def restarting(window, numbers, channels=(LOSSY, LOSSY)):
    """A timeout moves the sender's cursor back to the window's edge. It needs window < numbers."""
    sender = [
        "go -> go: if at < W; data!frame((low + at) % M); at := at + 1; top := max(top, at)",
        "go -> go: if at > 0; at := 0",
        "go -> go: acks?upto(n); if (n - low) % M <= top; at := max(0, at - (n - low) % M); "
        "top := top - (n - low) % M; low := n",
        "go -> go: acks?upto(n); if (n - low) % M > top",
    ]
    receiver = [
        "idle -> got: data?frame(due)",
        "got -> idle: due := (due + 1) % M; acks!upto(due)",
        "idle -> idle: data?frame(n); if n != due; acks!upto(due)",
    ]
    return _model(
        {"W": window, "M": numbers},
        {"frame": ["Seq"], "upto": ["Seq"]},
        ({"low": "Seq", "at": "0..W", "top": "0..W"}, sender),
        ({"due": "Seq"}, receiver),
        "r@got and (r.due - s.low) % M >= s.top",
        channels,
    )


def timed_acks(window, numbers, channels=(LOSSY, LOSSY)):
    """Any frame is sent again, and acks are sent at any time. It needs window < numbers."""
    sender = [
        "go -> go: if top < W; data!frame((low + top) % M); top := top + 1",
        "go -> go: choose k in 0..W - 1; if k < top; data!frame((low + k) % M)",
        "go -> go: acks?upto(n); if (n - low) % M <= top; top := top - (n - low) % M; low := n",
    ]
    receiver = [
        "idle -> got: data?frame(due)",
        "got -> idle: due := (due + 1) % M",
        "idle -> idle: data?frame(n); if n != due",
        "idle -> idle: acks!upto(due)",
    ]
    return _model(
        {"W": window, "M": numbers},
        {"frame": ["Seq"], "upto": ["Seq"]},
        ({"low": "Seq", "top": "0..W"}, sender),
        ({"due": "Seq"}, receiver),
        "r@got and (r.due - s.low) % M >= s.top",
        channels,
    )


def with_data(values, numbers, channels=(LOSSY, LOSSY)):
    """The alternating bit, which must deliver the item that is offered. It needs two numbers."""
    sender = [
        "go -> go: data!frame(bit, item)",
        "go -> go: acks?ack(bit); bit := (bit + 1) % M; choose v in 0..D - 1; item := v",
        "go -> go: acks?ack(n); if n != bit",
    ]
    receiver = [
        "idle -> got: data?frame(due, v); item := v",
        "got -> idle: acks!ack(due); due := (due + 1) % M; item := 0",
        "idle -> idle: data?frame(n, _); if n != due; acks!ack(n)",
    ]
    return _model(
        {"D": values, "M": numbers},
        {"frame": ["Seq", "0..D - 1"], "ack": ["Seq"]},
        ({"bit": "Seq", "item": "0..D - 1"}, sender),
        ({"due": "Seq", "item": "0..D - 1"}, receiver),
        "r@got and r.item != s.item",
        channels,
    )


def bounded_retries(chunks, numbers, channels=(LOSSY, LOSSY)):
    """Three tries a chunk, and no success on one side alone. It needs two numbers."""
    sender = [
        "go -> go: if tries < 3; data!frame(sent % M, sent == C - 1); tries := tries + 1",
        "go -> aborted: if tries == 3",
        "go -> go: acks?ack(n); if n != sent % M",
        "go -> go: acks?ack(sent % M); if sent < C - 1; sent := sent + 1; tries := 0",
        "go -> done: acks?ack(sent % M); if sent == C - 1",
    ]
    receiver = [
        "idle -> idle: data?frame(due, last); whole := last; acks!ack(due); due := (due + 1) % M",
        "idle -> idle: data?frame(n, _); if n != due; acks!ack(n)",
    ]
    return _model(
        {"C": chunks, "M": numbers},
        {"frame": ["Seq", "bool"], "ack": ["Seq"]},
        ({"sent": "0..C - 1", "tries": "0..3"}, sender),
        ({"due": "Seq", "whole": "bool"}, receiver),
        "s@done and not r.whole",
        channels,
    )


PROTOCOLS = (restarting, timed_acks, with_data, bounded_retries)


def random_window(seed):
    rng = random.Random(seed)
    channels = [
        {"lossy": rng.random() < 0.6} | ({"capacity": rng.randint(1, 2)} if finite else {})
        for finite in [rng.random() < 0.6] * 2
    ]
    return rng.choice(PROTOCOLS)(rng.randint(1, 3), rng.randint(1, 4), channels)
