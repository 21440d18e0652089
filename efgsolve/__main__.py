from efgsolve.cli.main import main

main()
