from nedpf.cli import run

run()
