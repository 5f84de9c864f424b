"""How a sampling study is presented."""
