package org.tapeloop.tape.magstar;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.tapeloop.scsi.sense.Sense;

/** The faults that hold at a drive. The library says which; a sound drive pays one test of an empty set. */
final class Faults {
    private final Set<Fault> present = EnumSet.noneOf(Fault.class);
    private final List<Consumer<Fault>> listeners = new ArrayList<>();

    void onCaused(Consumer<Fault> listener) {
        listeners.add(listener);
    }

    boolean isEmpty() {
        return present.isEmpty();
    }

    boolean has(Fault fault) {
        return present.contains(fault);
    }

    Stream<Fault> failing(Work work) {
        return present.stream().filter(fault -> fault.fails(work));
    }

    /** What the first fault that fails any of this work reports. */
    Optional<Sense> senseOf(Work... work) {
        return Arrays.stream(work).flatMap(this::failing).findFirst().map(Fault::sense);
    }

    void update(List<String> names) {
        for (Fault fault : Fault.values()) {
            if (!names.contains(fault.typed())) {
                present.remove(fault);
            } else if (present.add(fault)) {
                listeners.forEach(listener -> listener.accept(fault));
            }
        }
    }
}
