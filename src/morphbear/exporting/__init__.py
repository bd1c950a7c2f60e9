"""The lexical transducer of Karttunen, Kaplan and Zaenen (1992), for use by other programs.

Glosses are on its upper side and words on its lower. Analysis never uses any of this.
"""
