# The same packages as pyproject.toml. Run `conda env create` in this folder.
name: predprey
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9.18
  - charset-normalizer>=3.4
  - contourpy>=1.3
  - ipykernel>=6.29.5
  - ipywidgets>=8.1.5
  - jupyterlab>=4.5
  - matplotlib>=3.10
  - mpmath>=1.3
  - nh3>=0.2.20
  - numpy>=2.2
  - openpyxl>=3.1.5
  - pillow>=11
  - python-calamine>=0.11
  - python-dateutil>=2.9
  - scipy>=1.17.1
  - sympy>=1.14
  - tqdm>=4.67
  - xlrd>=2.0.1
  - pip
  - pip:
      - --editable .
