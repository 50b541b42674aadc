# For Binder: this package, JupyterLab and pypower, at the versions in constraints.txt.
# postBuild then makes JupyterLab open on the first lab.
name: kurawidgets
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint constraints.txt
      - .[lab]
