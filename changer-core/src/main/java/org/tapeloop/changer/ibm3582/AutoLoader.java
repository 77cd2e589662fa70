package org.tapeloop.changer.ibm3582;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementStatus;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.operator.OperatorRefusal;
import org.tapeloop.changer.robot.Move;
import org.tapeloop.changer.robot.MoveOutcome;
import org.tapeloop.changer.smc.AutoClean;

/**
 * Auto-loader mode: when one of a logical library's drives ejects a cartridge, it goes home and the next one in slot
 * order is loaded there. It stops after the last, so that no backup is written over until the operator presses start.
 */
final class AutoLoader {
    private static final int STOPPED = Integer.MAX_VALUE;

    private final Changer changer;
    private final TapeLibrary library;
    private final AutoClean autoClean;
    private final List<Element> drives;

    /** The index of the first slot to look in for an empty drive. */
    private int next = STOPPED;

    private final Kept keptNext;
    private boolean moving;

    /** A move could not be recorded. The drive then ejects its cartridge again, which must not start another try. */
    private boolean stalled;

    AutoLoader(Changer changer, AutoClean autoClean) {
        this.changer = changer;
        this.library = changer.library();
        this.autoClean = autoClean;
        drives = changer.addresses().range(ElementType.DATA_TRANSFER).elements();
        keptNext = new Kept(changer, "auto-loader.v1");
        library.onStart(this::resume);
        library.operator().addListener(action -> {
            stalled = false;
            advance();
        });
        library.robot().onEject(ejecting -> advance());
        library.robot().addListener((move, barcode, outcome) -> {
            if (!moving && (drives.contains(move.from()) || drives.contains(move.to()))) {
                library.setup().scheduler().execute(this::advance); // once auto-clean has heard how its move ended
            }
        });
    }

    /** The start button: each idle loader begins at its first slot. */
    static void start(List<AutoLoader> loaders) {
        List<AutoLoader> idle = loaders.stream().filter(AutoLoader::canStart).toList();
        if (idle.isEmpty()) {
            throw new OperatorRefusal("no auto-loader has both empty drives and a cartridge for them");
        }
        idle.forEach(loader -> loader.goOnAt(0));
    }

    private boolean canStart() {
        return drives.stream().noneMatch(drive -> changer.status(drive).isFull())
                && drives.stream().anyMatch(drive -> firstFor(drive, 0).isPresent());
    }

    /** After a restart, the sequence goes on if a drive holds a cartridge. What was stored may lag behind the last load. */
    private void resume() {
        int stored = keptNext.get().matches("\\d{1,2}") ? Integer.parseInt(keptNext.get()) : STOPPED;
        goOnAt(drives.stream()
                .flatMap(drive -> library.inventory().at(drive).stream())
                .filter(cartridge -> !cartridge.kind().cleaning())
                .flatMap(cartridge -> homeOf(cartridge).stream())
                .mapToInt(slot -> Math.max(stored, slot.index() + 1))
                .max()
                .orElse(STOPPED));
        advance();
    }

    private void advance() {
        for (Element drive : drives) {
            if (!moving
                    && !stalled
                    && changer.halt().isEmpty()
                    && !autoClean.isCleaning(drive)
                    && !changer.status(drive).blocked()) {
                serve(drive);
            }
        }
        // While a drive is at work, the operator can still add cartridges further on.
        if (drives.stream()
                .allMatch(drive ->
                        !changer.status(drive).isFull() && firstFor(drive, next).isEmpty())) {
            goOnAt(STOPPED);
        }
    }

    private void goOnAt(int slotIndex) {
        next = slotIndex;
        keptNext.set(Integer.toString(slotIndex));
    }

    private void serve(Element drive) {
        ElementStatus status = changer.status(drive);
        Placement cartridge = status.cartridge();
        if (cartridge == null) {
            firstFor(drive, next).ifPresent(slot -> move(slot, drive, slot.index() + 1));
        } else if (!status.is(ElementStatus.Mount.LOADED)) {
            putAway(cartridge);
        }
    }

    /** If the operator has filled its slot, it takes the first empty one, and the sequence stops there if that lies ahead. */
    private void putAway(Placement cartridge) {
        Stream.concat(homeOf(cartridge).stream(), slots())
                .filter(slot -> library.inventory().at(slot).isEmpty())
                .findFirst()
                .ifPresent(slot -> move(
                        cartridge.place(),
                        slot,
                        slot.index() < next || cartridge.kind().cleaning() ? next : STOPPED));
    }

    private Optional<Element> homeOf(Placement cartridge) {
        return slots().filter(slot -> slot.equals(cartridge.source())).findFirst();
    }

    /** A move that fails for another reason than a changed inventory waits for the operator. */
    private void move(Element from, Element to, int thenNext) {
        moving = true;
        changer.move(new Move(from, to), outcome -> {
            moving = false;
            stalled = outcome == MoveOutcome.NOT_RECORDED;
            boolean arrived = Moves.arrived(outcome);
            if (arrived) {
                goOnAt(thenNext);
            }
            if (arrived || outcome == MoveOutcome.SOURCE_EMPTY || outcome == MoveOutcome.DESTINATION_FULL) {
                advance();
            }
        });
    }

    private Optional<Element> firstFor(Element drive, int index) {
        return slots().filter(slot -> slot.index() >= index)
                .flatMap(slot -> library.inventory().at(slot).stream())
                .filter(cartridge ->
                        !cartridge.kind().cleaning() && library.drive(drive).accepts(cartridge.kind()))
                .map(Placement::place)
                .findFirst();
    }

    private Stream<Element> slots() {
        return changer.addresses().elements(ElementType.STORAGE);
    }
}
