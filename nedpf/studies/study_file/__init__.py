"""A study as one JSON file. Every later release must open what this one writes."""

from nedpf.studies.study_file.reader import is_study, read_study
from nedpf.studies.study_file.writer import study_json

__all__ = ["is_study", "read_study", "study_json"]
