# German's cache coherence protocol. Caches ask a home node for a shared or an exclusive copy of one
# line. The home serves a request at a time, and first recalls the copies that conflict with it.
#
# A fault: with --set CAREFUL=0 the home grants a shared copy while another cache is writing.
version: 2
constants: {N: 2, CAREFUL: 1}
types: {Id: 1..N, Mode: [shared, exclusive]}
messages: {request: [Id, Mode], grant: [Mode]}
channels:
  # All caches write to this one.
  requests: {}
  down[Id]: {}
  up[Id]: {}

processes:
  home:
    variables:
      # Who has a copy, whether it is exclusive, and who is being served.
      sharer[Id]: bool
      owned: bool
      client: Id
    initial: idle
    transitions:
      # A shared copy conflicts only with an exclusive one.
      - idle -> sharing: requests?request(c, shared); if not owned or CAREFUL == 0; client := c
      - idle -> recall_owner: >-
          requests?request(c, shared); if owned and CAREFUL == 1; client := c;
          down[j]!invalidate for j in Id if sharer[j]
      # An exclusive copy conflicts with all others.
      - idle -> recall_all: >-
          requests?request(c, exclusive); client := c; down[j]!invalidate for j in Id if sharer[j]
      # Collect the answers, in any order.
      - recall_owner -> sharing: choose j in Id; up[j]?gone; sharer[j] := false; owned := false
      - recall_all -> recall_all: choose j in Id; up[j]?gone; sharer[j] := false
      # Grant it.
      - sharing -> idle: down[client]!grant(shared); sharer[client] := true; client := 1
      - recall_all -> idle: >-
          if not any(sharer[j] for j in Id);
          down[client]!grant(exclusive); sharer[client] := true; owned := true; client := 1
  cache[i in Id]:
    initial: invalid
    transitions:
      - invalid -> waiting: choose m in Mode; requests!request(i, m)
      - reading -> waiting: requests!request(i, exclusive)
      # A reader that has asked to write may lose its old copy first.
      - waiting -> waiting: down[i]?invalidate; up[i]!gone
      - waiting -> reading: down[i]?grant(shared)
      - waiting -> writing: down[i]?grant(exclusive)
      - reading -> invalid: down[i]?invalidate; up[i]!gone
      - writing -> invalid: down[i]?invalidate; up[i]!gone

queries:
  # One cache writes while another has a copy.
  incoherent:
    ask: reach
    where: >-
      any(cache[a]@writing and (cache[b]@reading or cache[b]@writing)
          for a in Id for b in Id if a != b)
    expect: no
  deadlock: {ask: deadlock, expect: no}
  # Every request is granted.
  served:
    ask: ltl
    formula: >-
      all(always(cache[i]@waiting -> eventually(cache[i]@reading or cache[i]@writing)) for i in Id)
    expect: yes
