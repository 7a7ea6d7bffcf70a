"""Channel contents as numbers: a word is a shorter one and a last letter. 0 is the empty word."""

from __future__ import annotations

from logicfifo.kernels.tables import PairTable, grown, zeros


class Words:
    def __init__(self) -> None:
        self.fronts, self.lasts, self.lengths = zeros(64), zeros(64), zeros(64)
        self.firsts, self.rests = zeros(64), zeros(64)  # a rest is -1 until it is needed
        self.firsts[0] = -1
        self.count = 1
        self._known = PairTable()

    def letters(self, word: int) -> list[int]:
        found = []
        while word:
            found.append(self.lasts[word])
            word = self.fronts[word]
        return found[::-1]

    def appended(self, word: int, letter: int) -> int:
        found = self._known.get(word, letter)
        if found:
            return found
        found = self.count
        self.count += 1
        if found == len(self.fronts):
            self.fronts, self.lasts = grown(self.fronts, 0), grown(self.lasts, 0)
            self.firsts, self.rests = grown(self.firsts, 0), grown(self.rests, 0)
            self.lengths = grown(self.lengths, 0)
        self.fronts[found], self.lasts[found] = word, letter
        self.lengths[found] = self.lengths[word] + 1
        self.firsts[found] = self.firsts[word] if word else letter
        self.rests[found] = -1 if word else 0
        if self.lengths[found] > 15_000:  # the other functions recurse through a word
            raise OverflowError
        return self._known.put(word, letter, found)

    def rest(self, word: int) -> int:
        """Without its first letter."""
        if self.rests[word] < 0:
            found = self.appended(self.rest(self.fronts[word]), self.lasts[word])
            self.rests[word] = found
        return self.rests[word]

    def has(self, word: int, letter: int) -> bool:
        """This and the next two are for words that are kept sorted."""
        while word and self.lasts[word] > letter:
            word = self.fronts[word]
        return word != 0 and self.lasts[word] == letter

    def added(self, word: int, letter: int) -> int:
        if not word or self.lasts[word] <= letter:
            return self.appended(word, letter)
        return self.appended(self.added(self.fronts[word], letter), self.lasts[word])

    def removed(self, word: int, letter: int) -> int:
        if self.lasts[word] == letter:
            return self.fronts[word]
        return self.appended(self.removed(self.fronts[word], letter), self.lasts[word])
