# TCP's opening and closing handshakes, for one connection between a client and a server.
#
# The states are TCP's own. Sequence numbers are left out, and the channels lose nothing. Either
# side may stream any amount of data, either may close first, and both may close at once.
# tcp-faulty.yaml forgets that last case.
name: tcp

channels: [up, down]   # client to server, and server to client

processes:
  client:
    initial: start
    final: [closed]
    transitions:
      - start -> syn_sent: up!syn
      - syn_sent -> established: down?syn_ack up!ack
      - established -> established: up!data
      - established -> established: down?data

      # Close first. The other direction stays open until its own fin.
      - established -> fin_wait_1: up!fin
      - fin_wait_1 -> fin_wait_1: down?data
      - fin_wait_1 -> fin_wait_2: down?ack
      - fin_wait_2 -> fin_wait_2: down?data
      - fin_wait_2 -> time_wait: down?fin up!ack
      - time_wait -> closed: tau

      # Close at once: the two fins cross.
      - fin_wait_1 -> closing: down?fin up!ack
      - closing -> time_wait: down?ack

      # Close second.
      - established -> close_wait: down?fin up!ack
      - close_wait -> close_wait: up!data
      - close_wait -> last_ack: up!fin
      - last_ack -> closed: down?ack

  server:
    initial: listen
    final: [closed]
    transitions:
      - listen -> syn_received: up?syn down!syn_ack
      - syn_received -> established: up?ack
      - established -> established: down!data
      - established -> established: up?data

      - established -> fin_wait_1: down!fin
      - fin_wait_1 -> fin_wait_1: up?data
      - fin_wait_1 -> fin_wait_2: up?ack
      - fin_wait_2 -> fin_wait_2: up?data
      - fin_wait_2 -> time_wait: up?fin down!ack
      - time_wait -> closed: tau

      - fin_wait_1 -> closing: up?fin down!ack
      - closing -> time_wait: up?ack

      - established -> close_wait: up?fin down!ack
      - close_wait -> close_wait: down!data
      - close_wait -> last_ack: down!fin
      - last_ack -> closed: up?ack

queries:
  # One side is gone while the other still takes the connection for open.
  half_open:
    ask: reach
    any:
      - state: {client: closed, server: [established, close_wait]}
      - state: {server: closed, client: [established, close_wait]}
    expect: no

  # A side closes with data still on its way to it.
  data_dropped:
    ask: reach
    any:
      - {state: {client: closed}, contents: {down: _* data _*}}
      - {state: {server: closed}, contents: {up: _* data _*}}
    expect: no

  simultaneous_close:
    ask: reach
    state: {client: closing, server: closing}
    expect: yes

  deadlock: {ask: deadlock, expect: no}
  reception: {ask: reception, expect: no}

  # There is no flow control here, so data can pile up.
  unbounded: {ask: unbounded, expect: yes}

  # Neither side waits for ever, and nothing that is sent is left unread.
  blocked: {ask: blocked, expect: no}
  orphan: {ask: orphan, expect: no}
