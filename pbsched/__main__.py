from pbsched.cli import main

main()
