package org.tapeloop.vault;

import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.LongPredicate;
import org.tapeloop.tape.cartridge.Holding;
import org.tapeloop.vault.format.CartridgeEntry;
import org.tapeloop.vault.format.State;

/** The states that the receipts in a cartridge's folder hold, as far as they are of this vault. */
final class Receipts {
    private final Map<Integer, State> bySlot = new HashMap<>();

    Receipts(UUID vault, Holding holding) {
        holding.receipts()
                .forEach(receipt ->
                        State.ofReceipt(vault, receipt).ifPresent(state -> bySlot.put(receipt.slot(), state)));
    }

    /** It has every missing range, but a crash may have kept it from being committed. */
    Optional<State> newest() {
        return newestOf(number -> true);
    }

    Optional<State> newestOf(LongPredicate numbers) {
        return bySlot.values().stream()
                .filter(state -> numbers.test(state.number()))
                .max(Comparator.comparingLong((State state) -> state.snapshot().sequence())
                        .thenComparingLong(State::number));
    }

    /** The one that the catalog has for the cartridge now. Only its objects are certain to be in the vault, and to stay. */
    Optional<State> confirmedBy(Optional<CartridgeEntry> entry) {
        return entry.flatMap(known -> bySlot.values().stream()
                .filter(state -> state.number() == known.state())
                .findAny());
    }

    /** The slot that a new receipt may be written over. */
    int spareSlot(Optional<CartridgeEntry> entry) {
        Optional<State> needed = confirmedBy(entry).or(this::newest);
        return needed.isPresent() && needed.get().equals(bySlot.get(0)) ? 1 : 0;
    }
}
