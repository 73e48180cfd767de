package org.mortensen.internal.model.expression;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import org.mortensen.run.BadInputException;

/** All the keys that declare one name. A name without subscripts is a family of one. */
final class Family {
  /** A member, by its place among those of its declaration. */
  record Member(Declaration declaration, int number) {}

  private final List<Declaration> declarations = new ArrayList<>();
  private @Nullable Map<Tuple, Member> members;

  void add(Declaration declaration) {
    if (!declarations.isEmpty()) {
      Declaration first = first();
      boolean sameKind =
          first.role() == declaration.role()
              || (first.role().isParameter() && declaration.role().isParameter());
      if (!sameKind || first.arity() != declaration.arity()) {
        String as = sameKind ? "declared with another number of indices" : first.role().words();
        throw clash(declaration, declaration.name(), as, first);
      }
    }
    declarations.add(declaration);
  }

  Declaration first() {
    return declarations.get(0);
  }

  List<Declaration> declarations() {
    return declarations;
  }

  Map<Tuple, Member> members() {
    if (members == null) {
      Map<Tuple, Member> all = new HashMap<>();
      for (Declaration declaration : declarations) {
        Members listed = declaration.members();
        for (int i = 0; i < listed.scope().size(); i++) {
          Member earlier = all.put(listed.tuple(i), new Member(declaration, i));
          if (earlier != null) {
            throw clash(declaration, listed.label(i), "declared", earlier.declaration());
          }
        }
      }
      members = all;
    }
    return members;
  }

  /** Returns the member that each of the listed ones is. */
  Member[] find(Members wanted, Source source) {
    Map<Tuple, Member> all = members();
    Member[] found = new Member[wanted.scope().size()];
    for (int i = 0; i < found.length; i++) {
      Member member = all.get(wanted.tuple(i));
      if (member == null) {
        throw source.error(
            "the index of "
                + wanted.label(i)
                + " is out of range"
                + wanted.scope().describe(i)
                + ": "
                + extent()
                + ". Change the index or the family's bounds; mod(i, N) + 1 wraps around a ring");
      }
      found[i] = member;
    }
    return found;
  }

  private String extent() {
    StringJoiner ranges = new StringJoiner(" and ", "the family has ", "");
    for (Declaration declaration : declarations.subList(0, Math.min(5, declarations.size()))) {
      Members listed = declaration.members();
      int last = listed.scope().size() - 1;
      if (last >= 0) {
        ranges.add(listed.label(0) + (last > 0 ? " to " + listed.label(last) : ""));
      }
    }
    return ranges.setEmptyValue("the family is empty") + (declarations.size() > 5 ? " ..." : "");
  }

  private static BadInputException clash(
      Declaration later, String name, String as, Declaration earlier) {
    String where = earlier.source().where();
    return later
        .source()
        .error(
            "'" + name + "' is already " + as + " (" + where + "). Rename or remove one of them");
  }
}
