% Step 6: from zero tests to a VASS.
% A tested counter is never touched again, so its test may wait until the end of the run. The
% receive automaton's state tells which tests are due, and the target demands them.

must_be_zero(Channel, at(State, Word, Read), x(Channel, Earlier)) :-
    automaton_state(receive(Channel), at(State, Word, Read)),
    word_letter(Channel, Earlier, 1, _), Earlier < Word.

% Along a guide, the letters that the receiver has left behind for good must be gone too.
guide_leads(Channel, State, State) :- guided(Channel), guide_edge(Channel, _, _, State).
guide_leads(Channel, State, To) :-
    guide_leads(Channel, State, From), guide_edge(Channel, From, _, To).
must_be_zero(Channel, State, x(Channel, after(Behind, Message))) :-
    guide_leads(Channel, State, State), guide_edge(Channel, Behind, Message, _),
    not guide_leads(Channel, State, Behind).

% What is left has no tests.
vass_state(Machine, State) :- counter_state(Machine, State).
vass_rule(Machine, From, Process, Action, Operation, To) :-
    counter_transition(Machine, From, Process, Action, Operation, To).
