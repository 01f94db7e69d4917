title: Inventory control with shortages, replicated
author: The invsc contributors
copyright: "2026, The invsc contributors"
exclude_patterns: [.venv]

execute:
  # chapters/_site/running.py runs them instead: all in every build, several at once.
  execute_notebooks: "off"
  timeout: 600
  stderr_output: warn

parse:
  # No linkify or substitution: the notebooks use only Markdown that Jupyter reads the same way.
  myst_enable_extensions: [dollarmath]

latex:
  latex_engine: xelatex
  use_jupyterbook_latex: false
  latex_documents:
    targetname: invsc.tex

sphinx:
  local_extensions:
    _site: chapters
  config:
    # In place of Jupyter Book's list, which has Thebe, a script that loads from another host.
    extensions:
      - jupyter_book
      - myst_nb
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - sphinx_book_theme
      - sphinx_comments
      - sphinx_copybutton
      - sphinx_external_toc
      - sphinx-mathjax-offline
      - _site
      - _site.running
    include_patterns: ["chapters/*"]
    language: en
    # "Figure 1" and "Table 3" always mean the paper's.
    numfig: false
    myst_heading_anchors: 4
    myst_dmath_double_inline: true
    nb_render_markdown_format: myst
    nb_code_prompt_show: Show code
    nb_code_prompt_hide: Hide code
    mathjax_path: mathjax/tex-chtml.js
    # MathJax cannot measure the font inside a folded cell.
    mathjax3_config: {chtml: {matchFontHeight: false, scale: 1.1}}
    copybutton_prompt_text: '>>> |\.\.\. |\$ '
    copybutton_prompt_is_regexp: true
    default_role: literal
    autodoc_member_order: bysource
    autodoc_typehints: signature
    napoleon_use_ivar: true
    python_use_unqualified_type_names: true
    maximum_signature_line_length: 80
    # Other projects' types have no page here, and how they are spelled varies with their versions.
    nitpick_ignore_regex: [["py:.*", '(?!invsc\.).*']]
    html_context: {default_mode: auto}
    html_use_index: false
    html_domain_indices: false
    html_theme_options:
      home_page_in_toc: true
      # It would float over the text, in colours of too little contrast.
      back_to_top_button: false
      # Without this the search box is doubled and the sidebar button does nothing.
      navbar_persistent: []
      search_bar_text: Search this book
      footer_content_items: [copyright.html, extra-footer.html]
      extra_footer: Text under CC BY 4.0, code under the MIT licence.
    latex_domain_indices: false
    latex_table_style: [booktabs]
    latex_elements:
      papersize: a4paper
      extraclassoptions: oneside,openany
      figure_align: H
      printindex: ""
      fncychap: ""
      tableofcontents: \renewcommand{\contentsname}{Contents}\sphinxtableofcontents
      preamble: |
        \usepackage{adjustbox,needspace}
        \titleformat{\chapter}[hang]{\huge\sffamily\bfseries\raggedright}{\thechapter}{0.7em}{}
        \titlespacing*{\chapter}{0pt}{0pt}{1.5em}
        \setcounter{tocdepth}{0}
        \setcounter{secnumdepth}{0}
        \setlength{\emergencystretch}{3em}
        \AtBeginEnvironment{longtable}{\small\renewcommand{\arraystretch}{1.25}}
        \renewcommand{\sphinxtablecontinued}[1]{\textit{continued}}
        \fvset{fontsize=\footnotesize}
