"""A study in compressed parts."""

import base64
import zlib
from dataclasses import replace

import pytest

import nedpf
from nedpf.io.cases import built_ins
from nedpf.studies.study import Study
from nedpf.studies.study_file import packing, study_json
from nedpf.studies.study_file.packing import Packer, Part

STUDY = Study.of(nedpf.load_case("ieee-9"))


@pytest.mark.parametrize("name", built_ins())
def test_a_packed_study_comes_back_whole_and_is_still_built_in(name):
    study = Study.of(nedpf.load_case(name)).with_settings(seed=3)
    again = Packer().pack(study).unpack()
    assert (study_json(again), again.is_own_work) == (study_json(study), False)


def test_a_new_demand_packs_no_part_again():
    packer = Packer()
    before = packer.pack(STUDY)
    after = packer.pack(STUDY.with_case(demand_mw=200.0))
    assert (after.parts == before.parts, after.id == before.id) == (True, False)


def with_notes(text):
    packed = Packer().pack(STUDY)
    return replace(packed, parts={**packed.parts, "notes": Part(text)})


@pytest.mark.parametrize("text", ["", "not base 64", "AAAA", "é"])
def test_a_damaged_part_is_refused(text):
    with pytest.raises(nedpf.InputError, match="damaged"):
        with_notes(text).unpack()


def test_a_part_that_unpacks_past_the_limit_is_refused(monkeypatch):
    packed = with_notes(base64.b64encode(zlib.compress(b"[]" + b" " * 100_000)).decode())
    assert packed.unpack().case.notes == ()
    monkeypatch.setattr(packing, "MOST_UNPACKED_BYTES", 100_000)
    with pytest.raises(nedpf.InputError, match="damaged"):
        packed.unpack()
