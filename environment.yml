# For Binder: this package, JupyterLab and nothing that only builds the book.
name: kurawidgets
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint constraints.txt
      - .[lab]
