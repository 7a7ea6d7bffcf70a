# Two-phase commit, for one transaction after another. The coordinator asks N databases to prepare,
# and commits only if all vote for it. It may also time out and abort.
#
# More databases: --set N=4
version: 2
constants: {N: 2}
types: {Db: 1..N}
messages: {vote: [bool], decide: [bool]}
channels:
  down[Db]: {}
  up[Db]: {}

processes:
  coordinator:
    variables:
      agreed[Db]: bool
      waiting_for: Db
    initial: idle
    final: [idle]
    transitions:
      # A broadcast: one step for each database.
      - idle -> voting: down[d]!prepare for d in Db
      - voting -> voting: choose d in Db; up[d]?vote(true); agreed[d] := true
      - voting -> abort: choose d in Db; up[d]?vote(false); agreed[e] := false for e in Db
      # The timeout.
      - voting -> abort: agreed[d] := false for d in Db
      - voting -> commit: if all(agreed[d] for d in Db); agreed[d] := false for d in Db
      - commit -> closing: down[d]!decide(true) for d in Db
      - abort -> closing: down[d]!decide(false) for d in Db
      # Wait for each database in turn, and drop the votes that came too late.
      - closing -> closing: up[waiting_for]?vote(_)
      - closing -> closing: up[waiting_for]?done; if waiting_for < N; waiting_for := waiting_for + 1
      - closing -> idle: up[waiting_for]?done; if waiting_for == N; waiting_for := 1
  db[d in Db]:
    initial: idle
    final: [idle]
    transitions:
      - idle -> deciding: down[d]?prepare
      - deciding -> prepared: up[d]!vote(true)
      - deciding -> refused: up[d]!vote(false)
      - prepared -> committed: down[d]?decide(true)
      - prepared -> aborted: down[d]?decide(false)
      - refused -> aborted: down[d]?decide(false)
      - committed -> idle: up[d]!done
      - aborted -> idle: up[d]!done

queries:
  # One database commits what another has refused or aborted.
  disagreement:
    ask: reach
    where: any(db[a]@committed and (db[b]@refused or db[b]@aborted) for a in Db for b in Db)
    expect: no
  deadlock: {ask: deadlock, expect: no}
  # A database that has voted to commit learns the outcome.
  informed:
    ask: ltl
    formula: >-
      all(always(db[d]@prepared -> eventually(db[d]@committed or db[d]@aborted)) for d in Db)
    expect: yes
  # A commit always stays possible, though the coordinator may time out every time.
  can_commit: {ask: recovers, state: {coordinator: commit}, expect: yes}
  must_commit: {ask: ltl, formula: eventually(coordinator@commit), expect: no}
