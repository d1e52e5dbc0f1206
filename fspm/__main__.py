from fspm.cli.app import main

main()
