# The manual as a site. scripts/docs builds it.
site_name: Jigsaw
site_description: Activities, sounds, places and trips from a phone's accelerometer, microphone and GPS
site_dir: build/site
strict: true
use_directory_urls: false # so that the pages also open from the disk
exclude_docs: /_site/
watch: [src/jigsaw]
hooks: [docs/_site/repository_files.py]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # the default fonts are fetched from Google
  features: [content.code.copy, navigation.footer, navigation.indexes, search.highlight]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
    - media: "(prefers-color-scheme: dark)"
      scheme: slate

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: numpy
            docstring_section_style: list
            extensions: [docs/_site/api_reference.py]
            filters: ["!^_"]
            inherited_members: true
            merge_init_into_class: true
            separate_signature: true
            line_length: 88
            show_bases: false
            show_root_toc_entry: false
            show_source: false
            show_symbol_type_heading: true

nav:
  - index.md
  - install.md
  - tutorial.md
  - Your own data:
      - guides/recording.md
      - guides/analyze.md
      - guides/diary.md
      - guides/calories.md
  - A research study:
      - guides/studies.md
      - guides/measures.md
      - guides/training.md
      - guides/serve.md
  - Your own app:
      - guides/engine.md
      - guides/c-library.md
      - guides/phone-app.md
      - guides/motion.md
      - guides/sound.md
      - guides/gps.md
      - guides/places.md
      - guides/indoor.md
      - guides/upload.md
      - guides/web.md
  - Reference:
      - reference/formats.md
      - reference/outputs.md
      - reference/commands.md
      - reference/engine.md
      - reference/server.md
      - reference/models.md
      - reference/licences.md
      - Python API:
          - reference/api/index.md
          - reference/api/apps.md
          - reference/api/engine.md
          - reference/api/indoor.md
          - reference/api/io.md
          - reference/api/location.md
          - reference/api/measures.md
          - reference/api/models.md
          - reference/api/motion.md
          - reference/api/service.md
          - reference/api/sound.md
          - reference/api/training.md
  - Background:
      - background/accuracy-motion.md
      - background/accuracy-sound.md
      - background/accuracy-location.md
      - background/accuracy-measures.md
      - background/speed.md
      - background/inference.md
      - background/privacy.md
      - background/architecture.md
      - background/papers.md
  - contributing.md
