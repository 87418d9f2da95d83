"""Sphinx settings for the manual: sphinx-build doc build/manual"""

project = "eqpo"
author = "The eqpo developers"
master_doc = "eqpo"
highlight_language = "console"
html_show_copyright = False
html_theme_options = {"page_width": "1100px"}
