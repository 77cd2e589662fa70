package org.tapeloop.vault;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.tapeloop.tape.cartridge.Cartridge;

/** Every state that one cartridge has really had, which is what the simulation holds the product to. */
final class Biography {
    /**
     * What a cartridge holds. A null one stands for no cartridge.
     *
     * @param loads a number in its memory
     */
    record Content(List<List<String>> partitions, long loads) {
        static final Content BLANK = new Content(List.of(List.of()), 0);

        static Content of(Cartridge cartridge) throws IOException {
            return new Content(Tapes.readAll(cartridge), cartridge.memory().loadCount());
        }

        Content with(int partition, List<String> objects) {
            List<List<String>> changed = new ArrayList<>(partitions);
            changed.set(partition, List.copyOf(objects));
            return new Content(changed, loads);
        }

        List<Integer> lengths() {
            return partitions.stream().map(List::size).toList();
        }

        /** The start of each partition; null if it has no such. */
        Content cutTo(List<Integer> lengths) {
            if (lengths.size() != partitions.size()
                    || IntStream.range(0, lengths.size())
                            .anyMatch(number ->
                                    lengths.get(number) > partitions.get(number).size())) {
                return null;
            }
            return new Content(
                    IntStream.range(0, lengths.size())
                            .mapToObj(number -> partitions.get(number).subList(0, lengths.get(number)))
                            .toList(),
                    loads);
        }
    }

    /** What had been written, and how much of each partition was certainly synced. Any length in between may be durable. */
    private record Moment(Content written, List<Integer> synced) {
        boolean allows(Content found) {
            if (written == null || found == null) {
                return written == null && found == null;
            }
            return found.equals(written.cutTo(found.lengths()))
                    && IntStream.range(0, synced.size())
                            .allMatch(number -> found.lengths().get(number) >= synced.get(number));
        }
    }

    private final List<Moment> moments = new ArrayList<>();

    /** The last moment that is certain. Later ones are of a change that is under way, or that failed. */
    private int certain;

    /** The vault may not be behind this moment. */
    private int confirmed;

    Biography(Content first) {
        became(first, first == null ? List.of() : first.lengths());
    }

    Content now() {
        return moments.get(certain).written();
    }

    int certainMoment() {
        return certain;
    }

    boolean isInDoubt() {
        return certain != moments.size() - 1;
    }

    /** Before a change. */
    void mayBecome(Content next, List<Integer> synced) {
        moments.add(new Moment(next, synced));
    }

    void became(Content next, List<Integer> synced) {
        mayBecome(next, synced);
        certain = moments.size() - 1;
    }

    /** After a crash or a failure: takes the cartridge's word for its lengths, if they are among those that it may have. */
    void recovered(List<Integer> lengths, long loads) {
        for (Moment moment : moments.subList(certain, moments.size())) {
            Content found = moment.written() == null ? null : moment.written().cutTo(lengths);
            if (found != null && found.loads() == loads && moment.allows(found)) {
                became(found, lengths);
                return;
            }
        }
        throw new AssertionError("the cartridge came back with " + lengths + " objects, which it never had");
    }

    /** The cartridge that had another label has this one now, with all the states that it has had. */
    void inherit(Biography other) {
        moments.addAll(other.moments);
        became(other.now(), other.now().lengths());
    }

    void confirm(int moment) {
        confirmed = Math.max(confirmed, moment);
    }

    boolean isAcceptableInVault(Content found) {
        return moments.subList(confirmed, moments.size()).stream().anyMatch(moment -> moment.allows(found));
    }
}
