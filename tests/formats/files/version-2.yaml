# Every feature of version 2. Later releases must read this file as it is, with the same meaning.
version: 2
name: version two
constants: {N: 2, TOP: N * 2 - 1}
types:
  Id: 0..N - 1
  Mode: [shared, exclusive]
messages:
  ask: [Id, Mode]
  grant: [bool]
  count: [0..TOP]
channels:
  requests: {capacity: N}
  down[Id]: {ordered: false}
  log[i in Id]: {bound: "count(i){0,N} SYN-ACK?", lossy: true}
processes:
  home:
    variables:
      holds[Id]: bool
      order[j in Id]: Id = N - 1 - j
      served: 0..TOP
      mood: [calm, busy]
    initial: idle
    final: idle
    transitions:
      - idle -> idle: >-
          requests?ask(c, m); if served < TOP; served := served + 1;
          down[c]!grant(m == shared or not any(holds[j] for j in Id if j != c)); holds[c] := true
      - idle -> closed: mood := busy; holds[order[j]] := false for j in Id; assert served <= TOP
      - {from: closed, action: "requests?_", to: closed}
  cache[i in Id]:
    initial: new
    final: [done]
    transitions:
      - new -> waiting: choose m in Mode; requests!ask(i, m)
      - waiting -> done: down[i]?grant(true); log[i]!count(i) for k in 1..N; log[i]!SYN-ACK
      - waiting -> new: down[i]?grant(false) tau
queries:
  both: {ask: reach, where: "sum(cache[i]@done for i in Id) > 1", prefix: true, expect: yes}
  queued:
    ask: reach
    state: {"cache[N - 1]": waiting}
    contents: {requests: "ask(0, _) ask(1, shared)"}
    expect: yes
  related: {ask: reach, relation: "log[0].count(0) log[1].count(_)", prefix: true, expect: yes}
  reversed: {ask: reach, where: "home.order[0] < home.order[1] or len(requests) > N", expect: no}
  closed: {ask: deadlock, where: home@closed and home.mood == busy, runs: all, expect: yes}
