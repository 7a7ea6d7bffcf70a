% Step 5: the counter machine.
% The counter x(Channel, Word) holds how many letters of that word are in the channel.
% A letter that is in no word of a bound has the counter x(Channel, Letter) to itself.

counts(Channel, Letter, x(Channel, Word)) :- word_letter(Channel, Word, _, Letter).
counts(Channel, Letter, x(Channel, Letter)) :-
    letter(Channel, Letter, _), not word_letter(Channel, _, _, Letter).
counter(Channel, Counter) :- counts(Channel, _, Counter).

% A send increments its letter's counter, and a receive decrements it.
operation(send(Channel, Letter), inc(Counter)) :- counts(Channel, Letter, Counter).
operation(receive(Channel, Letter), dec(Counter)) :- counts(Channel, Letter, Counter).

counter_state(Machine, State) :- trimmed_state(Machine, State).
counter_transition(Machine, From, Process, Action, Operation, To) :-
    trimmed_transition(Machine, From, Process, Action, To), operation(Action, Operation),
    not alone(Machine).

% Silent and lost steps change nothing. An automaton on its own leaves counting to the process.
counter_transition(Machine, From, Process, Action, nop, To) :-
    trimmed_transition(Machine, From, Process, Action, To), not operation(Action, _).
counter_transition(Machine, From, Process, Action, nop, To) :-
    trimmed_transition(Machine, From, Process, Action, To), alone(Machine).

% FIFO order: a letter is received only once all earlier words have left the channel.
zero_test(receive(Channel, Letter), x(Channel, Earlier)) :-
    word_letter(Channel, Word, _, Letter), word_letter(Channel, Earlier, 1, _), Earlier < Word.

% A capacity is a complementary counter: room(Channel) starts at it, and holds the free places.
% A lost send needs a free place, and leaves it free. Where a medium drops the lost messages later,
% they would take up places, so there the capacity is not kept.
room_counter(Channel, room(Channel), Most) :-
    channel_capacity(Channel, Most), not medium(medium(Channel)).
room_operation(send(Channel, Letter), dec(Room)) :-
    room_counter(Channel, Room, _), letter(Channel, Letter, _).
room_operation(receive(Channel, Letter), inc(Room)) :-
    room_counter(Channel, Room, _), letter(Channel, Letter, _), not unread_letter(Channel, Letter).
room_operation(lose(Channel, Message), positive(Room)) :-
    room_counter(Channel, Room, _), relabelled(_, _, lose(Channel, Message), _).
