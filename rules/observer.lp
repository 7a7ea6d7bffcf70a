% Step 7, for a temporal formula: the VASS times a Büchi automaton for the formula's negation.
% The product is one more machine, the observer. A formula has no "next", so it cannot tell how long
% a run stays among configurations that look alike, and the observer moves only when the view changes.

#defined watched/2.          % watched(Rank, Process): the formula names it. Ranks count from 1.
#defined look/3.             % look(Process, State, Look): the formula cannot tell State from Look
#defined view_kind/2.        % view_kind(View, Kind): a view is one look of each, nested to the left
#defined label_holds/2.      % label_holds(Node, Kind): the node's label holds in these views
#defined buchi_initial/1.    % buchi_initial(Node)
#defined buchi_edge/2.       % buchi_edge(From, To)
#defined buchi_set/1.        % buchi_set(Set): an accepted run visits each for ever. There is one at least.
#defined buchi_accepting/2.  % buchi_accepting(Set, Node)

% A state of a process's machine looks as its control state does.
layer_look(Process, 0, State, Look) :- look(Process, State, Look).
layer_look(Process, Rank, (Inner, Now), Look) :-
    layer_state(Process, Rank, (Inner, Now)), layer_look(Process, Rank - 1, Inner, Look).
seen_as(Process, State, Look) :- last_layer(Process, Rank), layer_look(Process, Rank, State, Look).

% A step is visible if it changes its process's look.
visible(Process, From, To, Old, New) :-
    vass_rule(Process, From, _, _, _, To),
    seen_as(Process, From, Old), seen_as(Process, To, New), Old != New.
look_change(Process, Old, New) :- visible(Process, _, _, Old, New).

% The views are built up one process at a time. A visible step replaces one look in them.
first_look(Rank, Look) :- watched(Rank, Process), initial(Process, State), look(Process, State, Look).
first_looks(1, Look) :- first_look(1, Look).
first_looks(Rank, (Others, Look)) :- first_looks(Rank - 1, Others), first_look(Rank, Look).

some_look(Rank, Look) :- watched(Rank, Process), seen_as(Process, _, Look).
looks(1, Look) :- some_look(1, Look).
looks(Rank, (Others, Look)) :- looks(Rank - 1, Others), some_look(Rank, Look).

looks_change(1, Old, Process, Old, New, New) :- watched(1, Process), look_change(Process, Old, New).
looks_change(Rank, (Others, Old), Process, Old, New, (Others, New)) :-
    looks(Rank - 1, Others), watched(Rank, Process), look_change(Process, Old, New).
looks_change(Rank, (From, Look), Process, Old, New, (To, Look)) :-
    looks_change(Rank - 1, From, Process, Old, New, To), some_look(Rank, Look).

last_watched(Rank) :- watched(Rank, _), not watched(Rank + 1, _).
first_view(View) :- last_watched(Rank), first_looks(Rank, View).
view_change(From, Process, Old, New, To) :-
    last_watched(Rank), looks_change(Rank, From, Process, Old, New, To).

% In the state reads(Node, View), the automaton has read the present view in that node.
% It begins by choosing an initial node that can read the first view.
observer_state(start).
observer_choice(start, reads(Node, View)) :-
    buchi_initial(Node), first_view(View), view_kind(View, Kind), label_holds(Node, Kind).
observer_state(To) :- observer_choice(_, To).

% At a visible step, it follows an edge to a node that can read the new view.
observer_edge(reads(Node, From), Process, Old, New, reads(Next, To)) :-
    observer_state(reads(Node, From)), view_change(From, Process, Old, New, To),
    buchi_edge(Node, Next), view_kind(To, Kind), label_holds(Next, Kind).
observer_state(To) :- observer_edge(_, _, _, _, To).

% A view that never changes again is accepted from a node if, on nodes that can read it, a path
% leads to a cycle through every set.
steady_edge(Kind, From, To) :- buchi_edge(From, To), label_holds(From, Kind), label_holds(To, Kind).
steady_path(Kind, From, To) :- steady_edge(Kind, From, To).
steady_path(Kind, From, To) :- steady_path(Kind, From, Between), steady_edge(Kind, Between, To).
steady_visit(Kind, Node, Set) :-
    steady_path(Kind, Node, Other), steady_path(Kind, Other, Node), buchi_accepting(Set, Other).
steady_cycle(Kind, Node) :-
    steady_path(Kind, Node, Node), steady_visit(Kind, Node, Set) : buchi_set(Set).
accepts_tail(Kind, Node) :- steady_path(Kind, Node, Other), steady_cycle(Kind, Other).

% There the observer may guess that the view is the last, and rest. No visible step follows.
observer_choice(reads(Node, View), rest) :-
    observer_state(reads(Node, View)), view_kind(View, Kind), accepts_tail(Kind, Node).

% A run with infinitely many visible steps is accepted if they enter every set again and again.
% One that ends at rest is accepted however it goes on.
observer_accepting(Set, reads(Node, View)) :-
    observer_state(reads(Node, View)), buchi_accepting(Set, Node).
observer_accepting(Set, rest) :- observer_state(rest), buchi_set(Set).

% The product: a visible step takes the observer from Before to After, and the others leave it alone.
observed_rule(Process, From, To, Before, After) :-
    visible(Process, From, To, Old, New), observer_edge(Before, Process, Old, New, After).
hidden_rule(Machine, From, To) :-
    vass_rule(Machine, From, _, _, _, To), not alone(Machine), not visible(Machine, From, To, _, _).

% A question about loops takes a watched process's hidden step together with the observer, which
% stays in a state that allows the process's look. So the graph alone shows which loops go together.
view_part(View, Rank, View) :- last_watched(Rank), observer_state(reads(_, View)).
view_part(View, Rank - 1, Others) :- view_part(View, Rank, (Others, _)), Rank > 1.
view_look(View, Process, Look) :- watched(1, Process), view_part(View, 1, Look).
view_look(View, Process, Look) :- watched(Rank, Process), view_part(View, Rank, (_, Look)), Rank > 1.

allows_look(reads(Node, View), Process, Look) :-
    observer_state(reads(Node, View)), view_look(View, Process, Look).
allows_look(rest, Process, Look) :- observer_choice(Last, rest), allows_look(Last, Process, Look).
observed_rule(Process, From, To, State, State) :-
    hidden_rule(Process, From, To), seen_as(Process, From, Look), allows_look(State, Process, Look).

% So that an infinite run at rest is seen to be one, the other processes may move with the observer
% there. A medium may not, since its steps are none of the model's.
observed_rule(Process, From, To, rest, rest) :-
    hidden_rule(Process, From, To), process(Process), not watched(_, Process), observer_state(rest).
