from gridwind.cli import main

main()
