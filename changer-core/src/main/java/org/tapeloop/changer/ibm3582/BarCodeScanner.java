package org.tapeloop.changer.ibm3582;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.LabelState;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.operator.OperatorAction;
import org.tapeloop.changer.smc.ElementFields;
import org.tapeloop.scsi.log.TapeAlert;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.scsi.unit.Command;

/** What one logical library knows of its labels. It takes inventory by itself, except after a host has changed the Media ID mode. */
final class BarCodeScanner {
    /** The lifetime count of labels read. */
    static final String SCANS = "scans";

    static final String SCAN_RETRIES = "scan-retries";

    private static final int RETRIES_PER_LABEL = 2;
    static final int VOLSER_LENGTH = 6;
    private static final int LONGEST_MEDIA_ID = 2;
    private static final int SHORTEST_EXTENDED = 5;
    private static final int LONGEST_LABEL = 16;
    private static final int START = 2;
    private static final int NUMBER_OF_ELEMENTS = 6;

    private final Changer changer;
    private final TapeLibrary library;
    private final ModePages mode;
    private final TapeAlert alerts;
    private final EventLog events;

    /** The cartridges that were last read in another mode. */
    private final Set<String> questionable = new HashSet<>();

    /** By barcode, and the same for both partitions, since they go with the cartridge. */
    private final Map<String, Integer> retries;

    BarCodeScanner(Changer changer, ModePages mode, TapeAlert alerts, EventLog events, Map<String, Integer> retries) {
        this.changer = changer;
        this.library = changer.library();
        this.mode = mode;
        this.alerts = alerts;
        this.events = events;
        this.retries = retries;
        mode.onMediaIdChange(
                () -> cartridgesIn(changer.addresses().elements()).forEach(each -> questionable.add(each.barcode())));
        changer.unit().onReset(kind -> {
            questionable.clear();
            retries.clear();
        });
        library.onStart(() -> scanCells(changer.addresses().elements()));
        library.operator().addListener(action -> {
            if (action instanceof OperatorAction.Open open
                    && !open.opening().equals(Layout.ioDoor(library.settings()))) {
                retries.clear();
            } else if (action instanceof OperatorAction.Remove removal) {
                questionable.remove(removal.barcode());
                retries.remove(removal.barcode());
            } else if (action instanceof OperatorAction.Close close) {
                scanCells(close.opening().cells().stream().filter(changer.addresses()::has));
            } else if (action instanceof OperatorAction.Change change
                    && change.option().equals(Options.SCANNER)) {
                scanCells(changer.addresses().elements());
            }
        });
        library.robot().addListener((move, barcode, outcome) -> {
            if (Moves.arrived(outcome)
                    && move.from().isDrive()
                    && !move.from().equals(move.to())
                    && changer.addresses().has(move.from())
                    && questionable.contains(barcode)) {
                cartridgesIn(Stream.of(move.to())).forEach(this::scan);
            }
        });
    }

    boolean isEnabled() {
        return !library.settings().is(Options.SCANNER, "off");
    }

    /** The volume identifier, unless the label cannot be read, or is too short or too long for the scanner's mode. */
    Optional<String> read(Placement cartridge) {
        String label = cartridge.hasReadableLabel() ? cartridge.barcode() : "";
        if (mode.readsMediaId()) {
            return ofLength(label, VOLSER_LENGTH + 1, VOLSER_LENGTH + LONGEST_MEDIA_ID)
                    .map(text -> (mode.putsMediaIdFirst() ? text.substring(VOLSER_LENGTH) : "")
                            + text.substring(0, VOLSER_LENGTH));
        }
        return library.settings().is(Options.SCANNER, "extended")
                ? ofLength(label, SHORTEST_EXTENDED, LONGEST_LABEL)
                : ofLength(label, VOLSER_LENGTH, LONGEST_LABEL).map(text -> text.substring(0, VOLSER_LENGTH));
    }

    /** What table 90 has to say of a cartridge's label. */
    Optional<VendorAsc> fault(Placement cartridge) {
        if (!isEnabled()) {
            return Optional.empty();
        } else if (questionable.contains(cartridge.barcode())) {
            return Optional.of(VendorAsc.LABEL_QUESTIONABLE);
        } else if (cartridge.label() == LabelState.MISSING) {
            return Optional.of(VendorAsc.LABEL_MISSING);
        }
        return read(cartridge).isEmpty() ? Optional.of(VendorAsc.LABEL_READ_PROBLEM) : Optional.empty();
    }

    /** How often the label of the cartridge in an element has been scanned again. */
    int retriesAt(Element element) {
        return library.inventory()
                .at(element)
                .map(cartridge -> retries.get(cartridge.barcode()))
                .orElse(0);
    }

    /** The handler for INITIALIZE ELEMENT STATUS. */
    void initialize(Command command) {
        update(command, changer.addresses().elements(), command.cdb().bit(5, 7));
    }

    /** The handler for INITIALIZE ELEMENT STATUS WITH RANGE. */
    void initializeRange(Command command) {
        Cdb cdb = command.cdb();
        boolean range = cdb.bit(1, 0);
        boolean noScan = cdb.bit(9, 7);
        if (!range) {
            update(command, changer.addresses().elements(), noScan);
            return;
        }
        Element first = ElementFields.standard(changer.addresses(), cdb, START);
        int count = cdb.u16(NUMBER_OF_ELEMENTS);
        List<Element> elements = changer.addresses()
                .elements()
                .dropWhile(element -> !element.equals(first))
                .limit(count == 0 ? Long.MAX_VALUE : count)
                .toList();
        if (!noScan
                && elements.stream()
                        .allMatch(element ->
                                element.isDrive() && changer.status(element).isFull())) {
            throw ElementFields.invalidAddress(START);
        }
        update(command, elements.stream(), noScan);
    }

    /** A valid inventory needs no picker, so the command then returns at once. */
    private void update(Command command, Stream<Element> elements, boolean noScan) {
        List<Element> range = elements.toList();
        boolean cellInDoubt =
                range.stream().anyMatch(cell -> library.conditions().holds(Hardware.CELL_QUESTIONABLE, cell));
        if (cellInDoubt || !toScan(range, noScan).isEmpty()) {
            Picker.inTurnIfReady(changer, command, inTurn -> takeInventory(inTurn, range, noScan));
        } else {
            command.good();
        }
    }

    /** Only what is in doubt is looked at. All of that is scanned, and the first problem is reported. */
    private void takeInventory(Command command, List<Element> range, boolean noScan) {
        library.conditions()
                .repair(trouble ->
                        trouble.condition().equals(Hardware.CELL_QUESTIONABLE) && range.contains(trouble.place()));
        List<Placement> scanned = toScan(range, noScan);
        scanned.forEach(this::scan);
        for (Placement cartridge : scanned) {
            Optional<Sense> problem = scanProblem(cartridge).map(SenseKey.HARDWARE_ERROR::with);
            if (problem.isPresent()) {
                alerts.raise(Alert.UNREADABLE_LABEL);
                events.failed("the scan of " + cartridge.place() + " failed", problem.get(), Alert.UNREADABLE_LABEL);
                throw new CheckCondition(Alert.sense(problem.get(), Alert.UNREADABLE_LABEL));
            }
        }
        command.good();
    }

    private List<Placement> toScan(List<Element> range, boolean noScan) {
        return inReach(range.stream())
                .filter(cartridge -> !noScan && questionable.contains(cartridge.barcode()))
                .toList();
    }

    /** Unlike table 90, table 95 keeps 83/01 for a label that was read, and gives it also to a duplicate. */
    private Optional<VendorAsc> scanProblem(Placement cartridge) {
        if (!isEnabled()) {
            return Optional.empty();
        } else if (cartridge.label() == LabelState.UNREADABLE) {
            return Optional.of(VendorAsc.LABEL_QUESTIONABLE);
        }
        long alike = cartridgesIn(changer.addresses().elements().filter(element -> !changer.isInOpenStation(element)))
                .filter(other -> read(other).equals(read(cartridge)))
                .count();
        return fault(cartridge).or(() -> alike > 1 ? Optional.of(VendorAsc.LABEL_READ_PROBLEM) : Optional.empty());
    }

    /** Both partitions hear of what calls for this scan, and the label in the I/O slot is read once. */
    private void scanCells(Stream<Element> elements) {
        inReach(elements).forEach(cartridge -> {
            if (cartridge.place().equals(Layout.IO_SLOT) && !isFirstWithScanner()) {
                learn(cartridge);
            } else {
                scan(cartridge);
            }
        });
    }

    private void scan(Placement cartridge) {
        learn(cartridge);
        if (isEnabled()) {
            library.inventory().usage().add(SCANS, 1);
            if (!cartridge.hasReadableLabel()) {
                retries.merge(cartridge.barcode(), RETRIES_PER_LABEL, Integer::sum);
                library.inventory().usage().add(SCAN_RETRIES, RETRIES_PER_LABEL);
            }
        }
    }

    /** Takes up the result of a scan. */
    private void learn(Placement cartridge) {
        questionable.remove(cartridge.barcode());
        if (isEnabled() && read(cartridge).isEmpty()) {
            alerts.raise(Alert.UNREADABLE_LABEL);
            if (!cartridge.hasReadableLabel()) {
                alerts.raise(Alert.SCAN_RETRY);
            }
        }
    }

    private boolean isFirstWithScanner() {
        Changer first = library.changers().get(0);
        return first.equals(changer) || first.plan().controlPaths().isEmpty();
    }

    private Stream<Placement> inReach(Stream<Element> elements) {
        return cartridgesIn(elements.filter(element -> !element.isDrive() && !changer.isInOpenStation(element)));
    }

    private Stream<Placement> cartridgesIn(Stream<Element> elements) {
        return elements.flatMap(element -> library.inventory().at(element).stream());
    }

    private static Optional<String> ofLength(String label, int least, int most) {
        return Optional.of(label).filter(text -> text.length() >= least && text.length() <= most);
    }
}
