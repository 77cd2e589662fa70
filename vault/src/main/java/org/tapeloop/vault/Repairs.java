package org.tapeloop.vault;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.tapeloop.tape.cartridge.Position;
import org.tapeloop.vault.format.Ref;
import org.tapeloop.vault.format.Repository;
import org.tapeloop.vault.format.State;
import org.tapeloop.vault.store.VaultException;

/**
 * The cartridges that are to be sent again, in whole or in part, because the store has lost objects of theirs. Until then
 * none of their records is evicted. It is used on the uploader's thread.
 */
final class Repairs {
    private final Repository repository;

    /** For each partition of such a cartridge, how far its copy can be kept. An empty list keeps none of it. */
    private final Map<String, List<Position>> kept = new HashMap<>();

    private final Set<String> salvaged = new HashSet<>();

    Repairs(Repository repository) {
        this.repository = repository;
    }

    /** With {@code salvage}, records that neither the disk nor the store has are given up. */
    void resend(Collection<String> labels, boolean salvage) {
        labels.forEach(label -> kept.put(label, List.of()));
        if (salvage) {
            salvaged.addAll(labels);
        }
    }

    /**
     * Plans to send a cartridge again from the first missing object on whose records the disk still has.
     *
     * @param evictedTo for each partition, the position from which on the disk has all
     * @param replaced receives those of the {@code missing} that the upload will replace
     * @return whether there is something to send that was not planned before
     */
    boolean plan(String label, State copied, List<Position> evictedTo, NumberSet missing, NumberSet replaced)
            throws IOException {
        boolean whole = keepsNothing(label);
        List<Position> ends = new ArrayList<>();
        for (int number = 0; number < copied.partitions().size(); number++) {
            Position local = whole || number >= evictedTo.size() ? Position.BEGINNING : evictedTo.get(number);
            ends.add(firstMissing(Position.BEGINNING, copied.partitions().get(number), local, missing, replaced)
                    .orElse(copied.snapshot().ends().get(number)));
        }
        if (missing.has(copied.number())) {
            replaced.add(copied.number());
        } else if (ends.equals(copied.snapshot().ends())) {
            return false;
        }
        return !whole && !ends.equals(kept.put(label, ends));
    }

    private Optional<Position> firstMissing(
            Position start, List<Ref> refs, Position local, NumberSet missing, NumberSet replaced) throws IOException {
        Optional<Position> first = Optional.empty();
        Position from = start;
        for (Ref ref : refs) {
            Optional<Position> found = Optional.empty();
            if (missing.has(ref.number())) {
                if (from.objects() >= local.objects()) {
                    replaced.add(ref.number());
                    found = Optional.of(from);
                }
            } else if (ref.level() > 0 && ref.end().objects() > local.objects()) {
                found = firstMissing(from, pageUnlessLost(from, ref), local, missing, replaced);
            }
            first = first.isPresent() ? first : found;
            from = ref.end();
        }
        return first;
    }

    /** One that has been lost since the listing is left to the next. */
    private List<Ref> pageUnlessLost(Position from, Ref page) throws IOException {
        try {
            return repository.page(from, page);
        } catch (VaultException e) {
            e.requireLoss();
            return List.of();
        }
    }

    boolean isDue(String label) {
        return kept.containsKey(label);
    }

    boolean keepsNothing(String label) {
        return List.of().equals(kept.get(label));
    }

    boolean maySalvage(String label) {
        return salvaged.contains(label);
    }

    /** Of what a cartridge has in common with its copy, the part that can be kept. */
    List<Position> limit(String label, List<Position> unchanged) {
        List<Position> limits = kept.getOrDefault(label, List.of());
        return IntStream.range(0, unchanged.size())
                .mapToObj(number -> number < limits.size()
                                && limits.get(number).objects()
                                        < unchanged.get(number).objects()
                        ? limits.get(number)
                        : unchanged.get(number))
                .toList();
    }

    void done(String label) {
        kept.remove(label);
        salvaged.remove(label);
    }
}
