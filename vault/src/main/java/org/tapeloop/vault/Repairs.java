package org.tapeloop.vault;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.tapeloop.tape.cartridge.Position;
import org.tapeloop.tape.cartridge.Snapshot;
import org.tapeloop.vault.format.Ref;
import org.tapeloop.vault.format.Repository;
import org.tapeloop.vault.format.State;
import org.tapeloop.vault.store.VaultException;

/**
 * The cartridges that are to be sent again, in whole or in part, because the store has lost objects of theirs. Until then
 * none of their records is evicted. It is used on the uploader's thread.
 */
final class Repairs {
    /**
     * What stays of one partition's copy.
     *
     * @param keptTo all before the first loss that the disk can replace
     * @param sound the segments behind that which are not lost
     */
    private record Part(Position keptTo, List<Draft.Stored> sound) {}

    private record Plan(long state, List<Part> partitions) {}

    private final Repository repository;
    private final Map<String, Plan> plans = new HashMap<>();
    private final Set<String> whole = new HashSet<>();
    private final Set<String> salvaged = new HashSet<>();

    Repairs(Repository repository) {
        this.repository = repository;
    }

    /** With {@code salvage}, records that neither the disk nor the store has are given up. */
    void resend(Collection<String> labels, boolean salvage) {
        whole.addAll(labels);
        if (salvage) {
            salvaged.addAll(labels);
        }
    }

    /**
     * Plans to send again those of a cartridge's missing objects whose records the disk still has.
     *
     * @param evictedTo for each partition, the position from which on the disk has all
     * @param replaced receives those of the {@code missing} that the upload will replace
     * @return whether the plan differs from the one before
     */
    boolean plan(String label, State copied, List<Position> evictedTo, NumberSet missing, NumberSet replaced)
            throws IOException {
        List<Part> found = new ArrayList<>();
        boolean due = missing.has(copied.number());
        if (due) {
            replaced.add(copied.number());
        }
        for (int number = 0; number < copied.partitions().size(); number++) {
            Position local =
                    keepsNothing(label) || number >= evictedTo.size() ? Position.BEGINNING : evictedTo.get(number);
            Search search = new Search(number, local, missing, replaced);
            search.walk(Position.BEGINNING, copied.partitions().get(number));
            Position firstLoss = search.firstLoss;
            due |= firstLoss != null;
            found.add(new Part(
                    firstLoss != null ? firstLoss : copied.snapshot().ends().get(number), search.sound));
        }
        if (keepsNothing(label)) {
            return false;
        }
        Plan plan = new Plan(copied.number(), found);
        return due ? !plan.equals(plans.put(label, plan)) : plans.remove(label) != null;
    }

    /** Goes through the references of one partition whose records the disk has from {@code local} on. */
    private final class Search {
        private final int partition;
        private final Position local;
        private final NumberSet missing;
        private final NumberSet replaced;
        private final List<Draft.Stored> sound = new ArrayList<>();
        private @Nullable Position firstLoss;

        Search(int partition, Position local, NumberSet missing, NumberSet replaced) {
            this.partition = partition;
            this.local = local;
            this.missing = missing;
            this.replaced = replaced;
        }

        void walk(Position start, List<Ref> refs) throws IOException {
            Position from = start;
            for (Ref ref : refs) {
                if (ref.end().objects() > local.objects()) {
                    visit(from, ref);
                }
                from = ref.end();
            }
        }

        private void visit(Position from, Ref ref) throws IOException {
            if (!missing.has(ref.number())) {
                if (ref.level() > 0) {
                    descend(from, ref);
                } else if (firstLoss != null) {
                    sound.add(new Draft.Stored(partition, from, ref));
                }
            } else if (from.objects() >= local.objects()) {
                replaced.add(ref.number());
                firstLoss = requireNonNullElse(firstLoss, from);
            } else if (ref.level() == 0) {
                firstLoss = local; // a part of this segment has been evicted, and the rest can be saved
            }
        }

        private void descend(Position from, Ref page) throws IOException {
            try {
                walk(from, repository.page(from, page));
            } catch (VaultException e) {
                e.requireLoss(); // the listing does not see what only a lost state refers to
                if (from.objects() >= local.objects()) {
                    firstLoss = requireNonNullElse(firstLoss, from);
                }
            }
        }
    }

    List<String> planned() {
        return List.copyOf(plans.keySet());
    }

    boolean isDue(String label) {
        return keepsNothing(label) || plans.containsKey(label);
    }

    boolean keepsNothing(String label) {
        return whole.contains(label);
    }

    boolean maySalvage(String label) {
        return salvaged.contains(label);
    }

    /** As {@link Draft#moveTo}, for a new draft of that state, and without what is lost of it. */
    void move(String label, Draft draft, long state, Snapshot later, List<Position> unchanged) throws IOException {
        Plan plan = plans.get(label);
        List<Part> parts = plan != null && plan.state() == state ? plan.partitions() : List.of();
        List<Position> kept = new ArrayList<>(unchanged);
        List<Draft.Stored> sound = new ArrayList<>();
        for (int number = 0; number < Math.min(parts.size(), unchanged.size()); number++) {
            long objects = unchanged.get(number).objects();
            if (parts.get(number).keptTo().objects() < objects) {
                kept.set(number, parts.get(number).keptTo());
            }
            parts.get(number).sound().stream()
                    .filter(segment -> segment.ref().end().objects() <= objects)
                    .forEach(sound::add);
        }
        draft.moveTo(later, kept);
        draft.reuse(sound);
    }

    void done(String label) {
        plans.remove(label);
        whole.remove(label);
        salvaged.remove(label);
    }
}
