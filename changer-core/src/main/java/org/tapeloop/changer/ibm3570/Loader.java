package org.tapeloop.changer.ibm3570;

import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementStatus;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.operator.OperatorAction;
import org.tapeloop.changer.operator.OperatorRefusal;
import org.tapeloop.changer.robot.Move;
import org.tapeloop.changer.robot.MoveOutcome;
import org.tapeloop.changer.smc.AutoClean;
import org.tapeloop.scsi.automation.MagstarDrive;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.unit.LogicalUnit;

/** The automatic and manual modes for one drive, and its start and unload buttons. */
final class Loader {
    /** Outcomes that the next event may change. After any other failure it waits for the operator. */
    private static final Set<MoveOutcome> HARMLESS = EnumSet.of(
            MoveOutcome.MOVED,
            MoveOutcome.LOAD_FAILED,
            MoveOutcome.HALTED,
            MoveOutcome.STATION_OPEN,
            MoveOutcome.NOT_EJECTED,
            MoveOutcome.SOURCE_EMPTY,
            MoveOutcome.DESTINATION_FULL);

    private final Changer changer;
    private final TapeLibrary library;
    private final Element drive;
    private final AutoClean autoClean;

    /** In the base configuration the sequential modes leave the second drive idle. */
    private final boolean fed;

    private boolean moving;
    private boolean unloading;
    private boolean stalled;
    private boolean startPressed;
    private boolean unloadedByOperator;

    /** The magazine cell at which the search goes on. */
    private int nextCell;

    Loader(Changer changer, Element drive, AutoClean autoClean) {
        this.changer = changer;
        this.library = changer.library();
        this.drive = drive;
        this.autoClean = autoClean;
        fed = drive.equals(LibraryStatus.firstDrive(changer));
        String number = drive.index() == 0 ? "" : "2";
        if (fed) {
            library.operator().addButton("start" + number, this::start);
        }
        library.operator().addButton("unload" + number, this::unload);
        library.operator().addListener(this::operatorActed);
        library.drive(drive).unit().automation().offer(Loader.class, this);
        library.onStart(this::wake);
        library.robot().onEject(ejecting -> wake());
        library.robot().addListener((move, barcode, outcome) -> wake());
    }

    /** Whether the operator's unload is under way. The sense format asks, and is made before the loaders are. */
    static boolean isUnloading(TapeLibrary library, Element drive) {
        return library.drive(drive)
                .unit()
                .automation()
                .find(Loader.class)
                .filter(loader -> loader.unloading)
                .isPresent();
    }

    /** The cells, from right to left, whose cartridges are in the import position and suit the drive. */
    static List<Element> unprocessed(Changer changer, Element drive) {
        return cells(changer)
                .filter(status -> status.cartridge() != null
                        && !Magazines.isOutOfReach(changer, status.element())
                        && !status.cartridge().exported()
                        && changer.library()
                                .drive(drive)
                                .accepts(status.cartridge().kind()))
                .map(ElementStatus::element)
                .toList();
    }

    /** Looks for work once whatever is happening now has ended. */
    void wake() {
        if (isSequential()) {
            library.setup().scheduler().execute(this::advance);
        }
    }

    private static Stream<ElementStatus> cells(Changer changer) {
        return changer.addresses()
                .elements(List.of(ElementType.IMPORT_EXPORT, ElementType.STORAGE))
                .map(changer::status);
    }

    private boolean isSequential() {
        return fed && Mode.of(changer) != Mode.RANDOM;
    }

    private void operatorActed(OperatorAction action) {
        if (action instanceof OperatorAction.Change change && change.option().equals(Mode.optionOf(changer))) {
            startPressed = false;
            unloadedByOperator = false;
            nextCell = 0;
        }
        stalled = false;
        wake();
    }

    private void start() {
        if (!isSequential()) {
            throw new OperatorRefusal("start is for the automatic and manual modes, and the mode is random");
        }
        requireRunning();
        if (changer.status(drive).is(ElementStatus.Mount.LOADED)) {
            throw new OperatorRefusal("the drive has a cartridge loaded");
        }
        if (unprocessed(changer, drive).isEmpty()) {
            throw new OperatorRefusal("no cartridge is in the import position; insert one, or press push-in");
        }
        startPressed = true;
        unloadedByOperator = false;
    }

    private void unload() {
        requireRunning();
        Placement cartridge =
                library.inventory().at(drive).orElseThrow(() -> new OperatorRefusal("the drive is empty"));
        LogicalUnit unit = library.drive(drive).unit();
        if (LibraryLink.driveAt(library, drive)
                .filter(MagstarDrive::isRemovalPrevented)
                .isPresent()) {
            throw new OperatorRefusal("a host has prevented medium removal from the drive");
        }
        if (moving || autoClean.isCleaning(drive)) {
            throw new OperatorRefusal("the library is busy with the drive");
        }
        Move home =
                wayHome(cartridge).orElseThrow(() -> new OperatorRefusal("no cell is free for " + cartridge.barcode()));
        unit.raise(Sense.unitAttention(Ibm3570Asc.OPERATOR_MEDIUM_REMOVAL_REQUEST));
        unloadedByOperator = true;
        unloading = true;
        move(home.with(Move.Option.UNLOAD_FIRST));
    }

    private void requireRunning() {
        changer.halt().ifPresent(halt -> {
            throw new OperatorRefusal(halt.reason());
        });
        if (isStopped()) {
            throw new OperatorRefusal("a hardware condition has stopped the library");
        }
    }

    private boolean isStopped() {
        return library.conditions().stopping(changer.addresses()).isPresent();
    }

    private void advance() {
        if (!isSequential()
                || moving
                || stalled
                || changer.halt().isPresent()
                || isStopped()
                || autoClean.isCleaning(drive)) {
            return;
        }
        ElementStatus status = changer.status(drive);
        if (status.cartridge() != null) {
            if (!status.is(ElementStatus.Mount.LOADED)) {
                wayHome(status.cartridge()).ifPresent(this::move);
            }
        } else if (startPressed || (Mode.of(changer) == Mode.AUTOMATIC && !unloadedByOperator)) {
            startPressed = false;
            loadNext();
        }
    }

    /** The priority cell jumps the queue. The search of the magazines goes round once. */
    private void loadNext() {
        List<Element> cells = unprocessed(changer, drive);
        cells.stream()
                .filter(cell -> cell.equals(Ibm3570Model.PRIORITY_CELL) || cell.index() >= nextCell)
                .findFirst()
                .or(() -> cells.stream().findFirst())
                .ifPresent(cell -> {
                    nextCell = cell.equals(Ibm3570Model.PRIORITY_CELL) ? nextCell : cell.index() + 1;
                    move(new Move(cell, drive));
                });
    }

    /** To the cartridge's own cell, or if that has been filled to the last free one. None while its magazine is out. */
    private Optional<Move> wayHome(Placement cartridge) {
        return Optional.ofNullable(cartridge.source())
                .filter(source -> source.type() != ElementType.TRANSPORT
                        && changer.addresses().has(source))
                .map(changer::status)
                .filter(home -> !home.isFull())
                .or(() -> cells(changer)
                        .filter(cell -> !cell.isFull() && !Magazines.isOutOfReach(changer, cell.element()))
                        .reduce((right, left) -> left))
                .filter(home -> !Magazines.isOutOfReach(changer, home.element()))
                .map(ElementStatus::element)
                .map(home -> new Move(drive, home)
                        .with(
                                Move.Option.EXPORT,
                                home.equals(Ibm3570Model.PRIORITY_CELL)
                                        || (isSequential() && home.type() == ElementType.STORAGE)));
    }

    private void move(Move move) {
        moving = true;
        changer.move(move, outcome -> {
            moving = false;
            unloading = false;
            stalled = !HARMLESS.contains(outcome);
        });
    }
}
