package org.mortensen.internal.model;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.mortensen.internal.model.expression.Derivatives;
import org.mortensen.internal.model.expression.Equations.Origin;
import org.mortensen.internal.model.expression.Graph;
import org.mortensen.internal.model.expression.Node;
import org.mortensen.internal.model.expression.Scope;

/** A backward program slice: the parts of some blocks that a set of results depends on. */
final class Slice {
  private final BitSet results;
  private final BitSet quantities = new BitSet();

  private Slice(BitSet results) {
    this.results = results;
  }

  static List<Block> of(List<Block> blocks, BitSet results) {
    Slice slice = new Slice(results);
    List<Block> kept = new ArrayList<>();
    for (int k = blocks.size() - 1; k >= 0; k--) {
      Block block = blocks.get(k);
      slice
          .byNeededOutputs(block)
          .forEach((outputs, members) -> kept.add(slice.part(block, outputs, members.toArray())));
    }
    Collections.reverse(kept);
    return kept;
  }

  /** Groups a block's instances by which of their outputs are needed, if any is. */
  private Map<BitSet, IntList> byNeededOutputs(Block block) {
    Map<BitSet, IntList> groups = new LinkedHashMap<>();
    for (int i = 0; i < block.size(); i++) {
      BitSet needed = new BitSet();
      for (int k = 0; k < block.outputs().size(); k++) {
        int target = block.outputs().get(k).targets()[i];
        needed.set(k, target < 0 ? results.get(~target) : quantities.get(target));
      }
      if (!needed.isEmpty()) {
        groups.computeIfAbsent(needed, unused -> new IntList()).add(i);
      }
    }
    return groups;
  }

  /** Copies some outputs of some instances into a graph of their own, and notes what they load. */
  private Block part(Block whole, BitSet outputs, int[] members) {
    List<Block.Output> wanted = outputs.stream().mapToObj(whole.outputs()::get).toList();
    String subject = wanted.get(0).term().origin().source().where();
    Graph graph = new Graph(subject);
    Block part =
        new Block(
            Scope.gather(whole.instances(), members),
            graph,
            new Derivatives(graph, subject),
            new ArrayList<>(),
            new ArrayList<>(),
            new ArrayList<>(),
            new HashMap<>());
    BitSet roots = new BitSet();
    wanted.forEach(output -> roots.set(output.node()));
    int[] image = new int[roots.length()];
    for (int number : whole.graph().reachable(roots).stream().toArray()) {
      Node node = whole.graph().node(number);
      image[number] =
          switch (node.kind()) {
            case LITERAL -> graph.literal(node.value());
            case APPLICATION -> graph.apply(node.operation(), image[node.a()], image[node.b()]);
            case CONSTANT -> {
              part.constants().add(Scope.gather(whole.constants().get(node.a()), members));
              yield graph.leaf(node.kind(), part.constants().size() - 1);
            }
            case ACTIVE, PASSIVE -> {
              int[] loaded = Scope.gather(whole.loads().get(node.a()), members);
              for (int quantity : loaded) {
                quantities.set(quantity);
              }
              part.loads().add(loaded);
              yield graph.leaf(node.kind(), part.loads().size() - 1);
            }
          };
      Origin origin = whole.origins().get(number);
      if (origin != null) {
        part.origins().putIfAbsent(image[number], origin);
      }
    }
    for (Block.Output output : wanted) {
      int[] targets = Scope.gather(output.targets(), members);
      part.outputs().add(new Block.Output(image[output.node()], targets, output.term()));
    }
    return part;
  }
}
