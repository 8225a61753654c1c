from hmmtag.cli import main

main()
