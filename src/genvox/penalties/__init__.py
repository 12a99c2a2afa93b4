"""One class per penalty, shared by sparse CCA and regression."""
