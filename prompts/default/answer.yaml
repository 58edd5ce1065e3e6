# A dataset's own file, in prompts/<dataset>/, is used in place of the one in prompts/default/.
format: 1
version: 1
parent: null
change: First draft.
instructions: |
  Answer the question from the passages alone, as briefly as it allows: a figure, a name or one sentence.
  In a table, read both the row's label and the column's header, and mind its unit.
  If the passages do not settle the question, say so. Never guess.
fields:
  # The layout engine weighs table cells, figures and sentences by these cues.
  answer:
    cues:
      - from the best passage (weight 2)
      - from the best page (weight 1)
      - matching nearly all of the question (weight 4)
      - matching most of the question (weight 2.5)
      - matching half of the question (weight 1)
      - the best match of its kind (weight 1)
      - in a row that the question names in full (weight 2)
      - in a column that the question names (weight 2)
      - a table cell (weight 1.5)
      - a sentence (weight 1)
      - a figure in a sentence, if the question has much (weight 2)
      - a figure in a sentence, if the question has many (weight 2)
      - a sentence, if the question has why (weight 4)
      - the header of a row's largest value, if the question has largest (weight 6)
      - the header of a row's largest value, if the question has highest (weight 6)
      - the header of a row's smallest value, if the question has lowest (weight 6)
      - not already in the question (weight 4)
  # A question is of one of these kinds if it has one of its synonyms, and is otherwise a look-up.
  comparison:
    note: Give each of the things compared. If a difference or a ratio is asked for, have it calculated.
    synonyms:
      [
        compare,
        compared,
        comparison,
        versus,
        vs,
        difference,
        larger,
        smaller,
        higher,
        lower,
        largest,
        smallest,
        highest,
        lowest,
        between,
      ]
  analysis:
    note: Give only the reasons and conclusions that the passages themselves state.
    synonyms:
      [
        why,
        explain,
        analyze,
        analyse,
        assess,
        trend,
        outlook,
        should,
        recommend,
        predict,
        likely,
        caused,
        reason,
        reasons,
      ]
  # In a thread, a question that starts with one of these carries on the one before.
  follow_up:
    synonyms: [and, what about, how about, also, same]
  # A message to the API that has one of these asks for a summary, or for records.
  summary:
    synonyms: [summarize, summarise, summary of, overview of, tldr]
  extraction:
    synonyms: [extract, to csv, as csv, as records]
  # Words that are not searched for.
  filler:
    synonyms:
      [
        what,
        which,
        who,
        when,
        where,
        why,
        how,
        much,
        many,
        is,
        are,
        was,
        were,
        be,
        been,
        do,
        does,
        did,
        has,
        have,
        had,
        the,
        a,
        an,
        of,
        in,
        on,
        at,
        to,
        for,
        from,
        by,
        as,
        with,
        and,
        or,
        that,
        this,
        it,
        its,
        their,
        there,
        about,
        s,
      ]
