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
  - "Guide: first steps":
      - guide/tutorial.md
      - guide/real-dam.md
  - "Guide: building a model":
      - guide/editor.md
      - guide/spreadsheets.md
      - guide/records.md
      - guide/updating.md
      - guide/ratings.md
      - guide/iec-61508.md
  - "Guide: finding a plan":
      - guide/search.md
      - guide/schedule.md
      - guide/report.md
      - guide/sweep.md
      - guide/classes.md
      - guide/budget.md
  - "Guide: judging a plan":
      - guide/explain.md
      - guide/uncertainty.md
      - guide/simulate.md
  - "Guide: deciding what to renew":
      - guide/rehabilitation.md
      - guide/risk.md
  - Reference:
      - reference/commands.md
      - reference/model-file.md
      - reference/dated-models.md
      - reference/catalog.md
      - reference/open-psa.md
      - reference/api.md
      - reference/glossary.md
  - Background:
      - background/mathematics.md
      - background/searching.md
      - background/scheduling.md
      - background/sampling.md
      - background/fitting.md
      - background/methods.md
      - background/architecture.md
      - results/README.md
