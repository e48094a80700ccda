"""Each query on each type of document, against brute force or a worked example."""

import doctest
from collections import Counter

import numpy as np
import pytest

import mccreight
from mccreight import Duplicate, Hit, Index, Match, Overlap, Passage, Repeat

ALPHABETS = {
    "ascii": ("ab\0", "".join),
    "unicode": ("aéè日😀", "".join),
    "bytes": (b"a\xc3\xa9\xff", bytes),
    "ids": ([0, 7, 65536, 2**32 - 1], list),
}


def places(documents, pattern):
    return [
        (doc, at)
        for doc, text in enumerate(documents)
        for at in range(len(text) - len(pattern) + 1)
        if text[at : at + len(pattern)] == pattern
    ]


def followers(documents, context):
    ends = [(documents[doc], at + len(context)) for doc, at in places(documents, context)]
    symbols = (text[end : end + 1] for text, end in ends if end < len(text))
    return Counter(it[0] if isinstance(it, list) else it for it in symbols)


def longest_suffix(documents, context):
    lengths = range(1, len(context) + 1)
    return max((n for n in lengths if followers(documents, context[-n:])), default=0)


def test_the_docstrings_are_right():
    failed, attempted = doctest.testmod(mccreight._index)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("stride", [1, 3])
@pytest.mark.parametrize("kind", ALPHABETS)
def test_answers_are_those_of_a_scan(kind, stride, rng):
    alphabet, join = ALPHABETS[kind]

    def some(least, most):
        return join(rng.choices(alphabet, k=rng.randint(least, most)))

    for _ in range(10):
        documents = [some(0, 40) for _ in range(rng.randint(1, 4))]
        index, patterns = Index(documents, stride=stride), [some(1, 5) for _ in range(10)]
        expected = [places(documents, pattern) for pattern in patterns]
        assert [index.find(pattern) for pattern in patterns] == expected
        assert index.find_many(iter(patterns), limit=2) == [it[:2] for it in expected]
        assert [index.count(pattern) for pattern in patterns] == [len(it) for it in expected]
        assert index.count_many(patterns).tolist() == [len(it) for it in expected]
        for context in [*patterns, join([])]:
            assert index.next_counts(context) == followers(documents, context)
            assert index.longest_suffix(context) == longest_suffix(documents, context)
        text = some(0, 12)
        lengths = [longest_suffix(documents, text[: end + 1]) for end in range(len(text))]
        assert index.longest_suffixes(text).tolist() == lengths
        for doc, document in enumerate(documents):
            assert (index.text(doc), index.text(doc, 2, 9)) == (document, document[2:9])
            assert index.document_length(doc) == len(document)


def test_a_context_is_measured_in_its_own_units():
    assert Index("abc").longest_suffixes("éab").tolist() == [0, 1, 2]
    index = Index("naïve")
    assert (index.longest_suffix("aï"), index.longest_suffix("aï".encode())) == (2, 3)
    assert (index.next_counts("a"), index.next_counts(b"a")) == ({"ï": 1}, {b"\xc3": 1})


@pytest.mark.parametrize("dtype", ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", ">u2", ">i8"])
def test_arrays_of_any_integers_are_ids(dtype):
    ids = np.array([1, 2, 3, 1, 2, 4], dtype)
    index = Index(ids)
    assert (index.text(0), index.count(ids[:2]), index.count(ids[::3])) == (
        [1, 2, 3, 1, 2, 4],
        2,
        0,
    )
    windows = np.lib.stride_tricks.sliding_window_view(ids, 2)
    assert index.count_many(windows).tolist() == [2, 1, 1, 2, 1]
    assert Index(ids.reshape(2, 3).T).text(2) == [3, 4]


def test_one_document_need_not_be_in_a_list():
    for one in [
        "abab",
        b"abab",
        bytearray(b"abab"),
        [1, 2, 1, 2],
        range(4),
        (np.int64(1), 2, 3, 4),
    ]:
        assert (Index(one).document_count, len(Index(one))) == (1, 4)
    assert Index(text for text in ["a", "", "b"]).document_count == 3
    assert Index(np.array(["ab", "b"])).find("b") == [(0, 1), (1, 0)]
    assert (Index([]).count("a"), Index([]).count_many([]).dtype) == (0, np.int64)


def test_words_and_folding():
    index = Index("The cat, the hat", words=True, ignore_case=True, ignore_punctuation=True)
    assert (index.find("THE"), index.next_counts("the")) == ([(0, 0), (0, 2)], {"cat": 1, "hat": 1})
    assert Index("Straße STRASSE", ignore_case=True).find("strasse") == [(0, 0), (0, 7)]


def test_dna():
    index = Index({"one": "gattaca", "two": "TTGTAATC"}, format="fasta")
    assert index.search(["GATYAC"], mismatches=1, both_strands=True) == [
        [Hit(0, 0, 6, "+", 1), Hit(1, 2, 6, "-", 1)]
    ]
    assert [index.count("GATYAC", iupac=True, both_strands=it) for it in (False, True)] == [1, 2]
    assert ("TTAC" in index, "CCC" in index, index.name(1)) == (True, False, "two")


def test_maximal_matches(tmp_path):
    index = Index(["TTGACCGTAGCA", "GACCG"], format="fasta")
    forward = [Match(0, "+", 0, 0, 2, 5), Match(0, "+", 0, 1, 0, 5)]
    assert sorted(index.matches("GACCGATGCTAC", 5), key=lambda it: it.doc) == forward
    (tmp_path / "query.fa").write_text(">q\ngaccga\ntgctac\n")
    unique = index.matches(tmp_path / "query.fa", 5, unique="both", both_strands=True, threads=2)
    assert unique == [Match(0, "-", 6, 0, 6, 6)]


def test_passages_count_characters(tmp_path):
    index = Index(["à la carte, à la mode", "très à la mode"])
    assert index.repeats(6) == [Repeat(0, 11, 10, 2), Repeat(0, 0, 5, 3)]
    assert index.common(limit=1) == [Repeat(0, 11, 10, 2)]
    assert index.duplicates(8) == [Duplicate(1, 4, 10)]
    page = tmp_path / "page.html"
    found = index.overlap(["déjà la carte"], 8, html=page)
    assert found == [Overlap(0, None, 13, 10, [Passage(3, 10, 0, 0, 10)])]
    assert "la carte" in page.read_text()
    pairs = index.overlap_pairs(8)
    assert [(it.doc, it.other, it.covered) for it in pairs] == [(1, 0, 10), (0, 1, 10)]


def test_add_and_remove():
    index = Index([])
    index.add({"a": "é one", "b": "two"})
    with pytest.warns(UserWarning, match="a: the index has this name"):
        index.add({"a": "one more"})
    assert index.find("one") == [(0, 2), (2, 0)]
    index.add({"a": "né none"}, replace=True)
    index.remove("b")
    with pytest.raises(ValueError, match="no document has the name 'b'"):
        index.remove(["a", "b"])
    with pytest.raises(ValueError, match="holds text"):
        index.add([[1, 2]])
    assert (index.find("one"), index.repeats(limit=1)) == ([(0, 4)], [Repeat(0, 0, 1, 3)])
