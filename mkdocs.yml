site_name: graphiso
site_dir: build/site
strict: true

theme:
  name: readthedocs
  highlightjs: false
  navigation_depth: 2

extra_css: [site.css]

hooks: [scripts/site_pages.py]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_section_style: list
            docstring_options: {warn_missing_types: false}
            filters: ["!^_"]
            heading_level: 2
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_root_full_path: false
            show_source: false

markdown_extensions:
  - pymdownx.highlight: {noclasses: true}
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 2}

validation:
  omitted_files: warn
  anchors: warn

nav:
  - index.md
  - Guides:
      - guides/changes.md
      - guides/duplicates.md
      - guides/motifs.md
      - guides/shapes.md
      - guides/networkx.md
      - guides/rdkit.md
      - upgrading.md
  - Graphs:
      - cli.md
      - api.md
      - diff.md
      - find.md
      - subgraphs.md
      - common.md
      - matching.md
      - suites.md
      - formats.md
      - tables.md
  - Molecules:
      - chemistry.md
      - chemistry-features.md
      - molecule-files.md
  - Matrices:
      - shapes.md
      - procrustes.md
  - Reference:
      - reference/graphiso.md
      - reference/graphiso.chemistry.md
      - reference/graphiso.procrustes.md
      - reference/graphiso.suites.md
  - Inside:
      - method.md
      - search.md
      - certificates.md
      - benchmarks.md
      - data.md
      - contributing.md
