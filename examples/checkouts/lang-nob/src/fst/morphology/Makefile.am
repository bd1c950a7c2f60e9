# A few Norwegian nouns, laid out as a GiellaLT language is.

GT_LEXC_ROOT=$(srcdir)/root.lexc
GT_LEXC_SRCS=\
	stems/nouns.lexc \
	stems/more-nouns.lexc \
	affixes/nouns.lexc
GT_PHONOLOGY_MAIN=phonology.twolc

include $(top_srcdir)/../giella-core/am-shared/src-morphology-dir-include.am
