package org.tapeloop.changer.smc;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementStatus;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.operator.OperatorAction;
import org.tapeloop.changer.robot.Move;
import org.tapeloop.changer.robot.MoveOutcome;

/**
 * Cleans a drive that asks for it, right after a cartridge has been moved out of it: the library mounts a cleaning
 * cartridge, and takes it home when the drive ejects it.
 */
public final class AutoClean {
    private final Changer changer;
    private final TapeLibrary library;
    private final Predicate<Placement> usable;
    private final Set<Element> cleaning = new HashSet<>();
    private final Set<Element> moving = new HashSet<>();

    /** The cartridges that left a drive dirty, and are not tried again until the operator has had them out. */
    private final Set<String> spent = new HashSet<>();

    private BiPredicate<Placement, Element> suits = (cartridge, drive) -> true;

    /**
     * Looks after one changer's drives.
     *
     * @param usable whether the library may use a cleaning cartridge that is in a cell: false for all while auto-clean is off
     */
    public AutoClean(Changer changer, Predicate<Placement> usable) {
        this.changer = changer;
        this.library = changer.library();
        this.usable = usable;
        library.onStart(this::adopt);
        library.robot().onEject(this::takeHome);
        library.operator().addListener(action -> {
            if (action instanceof OperatorAction.Remove removal) {
                spent.remove(removal.barcode());
            }
            List.copyOf(cleaning).forEach(this::takeHome);
        });
        library.robot().addListener((move, barcode, outcome) -> {
            Element drive = move.from();
            if (outcome == MoveOutcome.MOVED
                    && drive.isDrive()
                    && !drive.equals(move.to())
                    && changer.addresses().has(drive)
                    && !cleaning.remove(drive)) {
                clean(drive);
            }
        });
    }

    /** Narrows the choice among the cleaning cartridges that a drive would take. */
    public AutoClean suiting(BiPredicate<Placement, Element> cartridgeAndDrive) {
        suits = cartridgeAndDrive;
        return this;
    }

    /** Whether the library has taken the drive for cleaning. */
    public boolean isCleaning(Element drive) {
        return cleaning.contains(drive);
    }

    private void clean(Element drive) {
        if (!library.drive(drive).needsCleaning()) {
            return;
        }
        library.inventory().all().stream()
                .filter(cartridge -> mayUse(cartridge)
                        && suits.test(cartridge, drive)
                        && library.drive(drive).accepts(cartridge.kind()))
                .findFirst()
                .ifPresent(cleaner -> {
                    cleaning.add(drive);
                    changer.move(new Move(cleaner.place(), drive).with(Move.Option.FAST_LOAD), outcome -> {
                        if (outcome != MoveOutcome.MOVED) {
                            cleaning.remove(drive);
                        }
                    });
                });
    }

    private boolean mayUse(Placement cartridge) {
        return cartridge.kind().cleaning()
                && !spent.contains(cartridge.barcode())
                && !cartridge.isShelved()
                && !cartridge.place().isDrive()
                && usable.test(cartridge);
    }

    /** After a restart, a cleaning that was under way goes on. */
    private void adopt() {
        changer.addresses()
                .elements(ElementType.DATA_TRANSFER)
                .flatMap(drive -> library.inventory().at(drive).stream())
                .forEach(cartridge -> {
                    Element home = cartridge.source();
                    if (home != null && mayUse(cartridge.putAt(home))) {
                        cleaning.add(cartridge.place());
                    }
                });
    }

    private void takeHome(Element drive) {
        Element home = library.inventory().at(drive).map(Placement::source).orElse(null);
        if (home == null
                || !cleaning.contains(drive)
                || changer.halt().isPresent()
                || changer.status(drive).is(ElementStatus.Mount.LOADED)
                || !moving.add(drive)) {
            return;
        }
        changer.move(new Move(drive, home), outcome -> {
            moving.remove(drive);
            if (outcome == MoveOutcome.MOVED && library.drive(drive).needsCleaning()) {
                library.inventory().at(home).map(Placement::barcode).ifPresent(spent::add);
            }
            // If it cannot go home, hosts get the drive back, and may move the cartridge themselves.
            if (outcome != MoveOutcome.HALTED && outcome != MoveOutcome.NOT_EJECTED) {
                cleaning.remove(drive);
            }
        });
    }
}
