"""Each experiment's tables and figures. A function here is named as its experiment."""
