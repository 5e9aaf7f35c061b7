site_name: pncsec
strict: true
use_directory_urls: false # so that the site opens from a folder, with no server
exclude_docs: "*.py"
hooks: [docs/site.py]

theme:
  name: readthedocs
  highlightjs: false # it would be fetched from the network

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions: [pymdownx.superfences]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            heading_level: 2
            inherited_members: false
            merge_init_into_class: true
            members_order: source
            filters: ["!^_"]
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
            docstring_section_style: list
            docstring_options: { warn_missing_types: false, returns_multiple_items: false, returns_named_value: false }

nav:
  - index.md
  - tutorial.md
  - notation.md
  - Findings: [paper.md, claims.md, trust.md]
  - Your own work: [schemes.md, certificates.md, variables.md, search.md, certificates.md, entropies.md, secret-schemes.md, simulation.md]
  - Reference: [commands.md, api.md, reference.md, files.md, limits.md, upgrading.md]
  - Contributing: [architecture.md, benchmarks.md, mutation.md]
