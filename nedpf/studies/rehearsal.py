"""The released name of `precompile`, which users' Dockerfiles run."""

from nedpf.studies.precompile import precompile

if __name__ == "__main__":
    precompile()
