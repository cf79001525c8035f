"""One rule for uploads: each file replaces the table of its role, and all else stays if it fits.

Units with other names are a new case.
"""

from nedpf.studies.uploads.taking import Taken, answers_a_question, study_from_files

__all__ = ["Taken", "answers_a_question", "study_from_files"]
