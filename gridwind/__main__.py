from gridwind.cli import start

start()
