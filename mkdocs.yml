# The manual as a site: `mkdocs serve`, after `pip install -e ".[docs]"`.
# A new page gets a line here and one in docs/index.md.
site_name: dormant
theme: {name: readthedocs, highlightjs: false, navigation_depth: 2}
use_directory_urls: false
exclude_docs: "*.py\n__pycache__/"
extra_css: [site.css]
hooks: [docs/hooks.py]
validation: {omitted_files: warn, anchors: warn, unrecognized_links: warn}
not_in_nav: /results/

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_options: {warnings: false}
            docstring_section_style: list
            force_inspection: true # the records' docstrings are made when they are imported
            heading_level: 3
            members: false
            show_bases: false
            show_root_heading: true
            show_root_full_path: false
            show_source: false

nav:
  - Contents: index.md
  - Overview and installation: overview.md
  - Guide:
      - guide/tutorial.md
      - guide/editor.md
      - guide/spreadsheets.md
      - guide/records.md
      - guide/updating.md
      - guide/ratings.md
      - guide/search.md
      - guide/explain.md
      - guide/iec-61508.md
      - guide/simulate.md
      - guide/report.md
      - guide/sweep.md
      - guide/classes.md
      - guide/budget.md
      - guide/rehabilitation.md
      - guide/risk.md
  - Reference:
      - reference/commands.md
      - reference/model-file.md
      - reference/catalog.md
      - reference/open-psa.md
      - reference/api.md
      - reference/glossary.md
  - Background:
      - background/mathematics.md
      - background/fitting.md
      - background/methods.md
      - background/architecture.md
      - results/README.md
