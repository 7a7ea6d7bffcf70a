% Step 2: the automata for valid words.
% The paper's one automaton is the shuffle of these: one for each end of each channel,
% named send(Channel) and receive(Channel). Both follow the channel's language.

end(send(Channel), Channel) :- language_initial(Channel, _).
end(receive(Channel), Channel) :- language_initial(Channel, _).

follows_language(End, Channel) :- end(End, Channel), not follows_bound(End).
automaton_initial(End, State) :- follows_language(End, Channel), language_initial(Channel, State).
automaton_edge(End, From, Letter, To) :-
    follows_language(End, Channel), language_edge(Channel, From, Letter, To).

% A lost message counts for an input bound, but takes no place in a ring. So there the sender
% follows both: in ring(Slot, State), the bound's automaton is in State.
follows_bound(send(Channel)) :- ring_slots(Channel, _), bound(Channel, input).
automaton_initial(End, ring(0, 0)) :- follows_bound(End).
automaton_edge(send(Channel), ring(Slot, From), slot(Slot, Message), ring(Next, To)) :-
    automaton_state(send(Channel), ring(Slot, From)), bound_edge(Channel, From, Message, To),
    language_edge(Channel, Slot, slot(Slot, Message), Next).
automaton_edge(send(Channel), ring(Slot, From), lost(Message), ring(Slot, To)) :-
    automaton_state(send(Channel), ring(Slot, From)), bound_edge(Channel, From, Message, To).

% Under an output bound, the sender guesses the point after which nothing is received.
automaton_edge(send(Channel), From, Letter, unread) :-
    automaton_state(send(Channel), From), unread_letter(Channel, Letter).

automaton_state(End, State) :- automaton_initial(End, State).
automaton_state(End, State) :- automaton_edge(End, _, _, State).

% The end that the bound restricts must finish a word. At the other, any prefix will do.
must_finish(send(Channel)) :- bound(Channel, input), complete(Channel).
must_finish(receive(Channel)) :- bound(Channel, output), complete(Channel).

automaton_accepting(End, State) :-
    must_finish(End), follows_language(End, Channel), language_accepting(Channel, State).
automaton_accepting(send(Channel), ring(Slot, State)) :-
    automaton_state(send(Channel), ring(Slot, State)), bound_accepting(Channel, State).
automaton_accepting(End, State) :- automaton_state(End, State), not must_finish(End).

% The letter that an action shows to an automaton.
shows(send(Channel, Letter), send(Channel), Letter) :-
    relabelled(_, _, send(Channel, Letter), _), end(send(Channel), _).
shows(receive(Channel, Letter), receive(Channel), Letter) :-
    relabelled(_, _, receive(Channel, Letter), _), end(receive(Channel), _).
shows(lose(Channel, Message), send(Channel), lost(Message)) :-
    relabelled(_, _, lose(Channel, Message), _), follows_bound(send(Channel)).
