package org.tapeloop.scsi.reserve;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.tapeloop.scsi.unit.Nexus;

/** The registrations and persistent reservations of a unit. A command changes a copy, which then takes its place. */
final class Registry {
    static final int WHOLE_UNIT = -1;
    static final int UNIT_SCOPE = 0;
    static final int ELEMENT_SCOPE = 2;

    /** {@code element} is {@link #WHOLE_UNIT} for the logical unit's scope. */
    record Reservation(Nexus holder, ReservationType type, int element) {
        boolean overlaps(int other) {
            return element == WHOLE_UNIT || other == WHOLE_UNIT || element == other;
        }

        byte scopeAndType() {
            return (byte) ((element == WHOLE_UNIT ? UNIT_SCOPE : ELEMENT_SCOPE) << 4 | type.code());
        }
    }

    final Map<Nexus, Long> keys = new LinkedHashMap<>();
    final List<Reservation> reservations = new ArrayList<>();
    int generation;
    boolean aptpl;

    Registry copy() {
        Registry copy = new Registry();
        copy.keys.putAll(keys);
        copy.reservations.addAll(reservations);
        copy.generation = generation;
        copy.aptpl = aptpl;
        return copy;
    }

    /** Zero for a nexus that is not registered. */
    long keyOf(Nexus nexus) {
        return keys.getOrDefault(nexus, 0L);
    }

    /** The key that names a reservation: its holder's, or zero if all registrants hold it. */
    long keyOf(Reservation reservation) {
        return reservation.type.isHeldByAll() ? 0 : keyOf(reservation.holder);
    }

    boolean holds(Nexus nexus, Reservation reservation) {
        return reservation.type.isHeldByAll() ? keys.containsKey(nexus) : reservation.holder.equals(nexus);
    }

    boolean admits(Nexus nexus, Reservation reservation) {
        return reservation.type.admitsRegistrants() ? keys.containsKey(nexus) : reservation.holder.equals(nexus);
    }

    /** What survives a power cycle: nothing without APTPL, and never the generation. */
    Registry afterPowerCycle() {
        Registry kept = aptpl ? copy() : new Registry();
        kept.generation = 0;
        return kept;
    }
}
