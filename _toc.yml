format: jb-book
root: book/index
parts:
  - caption: Chapters
    numbered: 2
    chapters:
      - file: book/energy
      - file: book/invariant-sets
      - file: book/diameter-two
      - file: book/design
  - caption: Labs
    chapters:
      - glob: notebooks/*
  - caption: Reference
    chapters:
      - file: book/bibliography
