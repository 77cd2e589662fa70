package org.tapeloop.changer.scalar;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementStatus;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.operator.OperatorAction;
import org.tapeloop.changer.scalar.ScalarConditions.Part;
import org.tapeloop.changer.scalar.ScalarCounts.Count;
import org.tapeloop.changer.smc.ElementFields;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.AdditionalSense;
import org.tapeloop.scsi.unit.Command;

/** The barcode scanner, and what the library doubts until it has scanned again (table 13-3). */
final class ScalarScanner {

    private static final int RANGE_START = 2;
    private static final int RANGE_COUNT = 6;

    private final Changer changer;
    private final TapeLibrary library;
    private final ScalarConditions conditions;
    private final ScalarCounts counts;
    private final Set<Element> unseen = new HashSet<>();
    private final Set<String> unread = new HashSet<>();

    /** By barcode, since they are kept with the cartridge. */
    private final Map<String, Integer> retries = new HashMap<>();

    ScalarScanner(Changer changer, ScalarConditions conditions, ScalarCounts counts) {
        this.conditions = conditions;
        this.counts = counts;
        this.changer = changer;
        library = changer.library();
        library.onStart(this::doubtEverything);
        library.operator().addListener(this::operatorActed);
        changer.unit().onReset(kind -> retries.clear());
    }

    /** The handler for INITIALIZE ELEMENT STATUS. */
    void initialize(Command command) {
        initialize(command, changer.addresses().elements());
    }

    /** The handler for INITIALIZE ELEMENT STATUS WITH RANGE. A count of zero runs to the last element. */
    void initializeRange(Command command) {
        Cdb cdb = command.cdb();
        if (!cdb.bit(1, 0)) {
            initialize(command);
            return;
        }
        Element first = ElementFields.standard(changer.addresses(), cdb, RANGE_START);
        Stream<Element> onward = changer.addresses().elements().dropWhile(element -> !element.equals(first));
        initialize(command, cdb.u16(RANGE_COUNT) == 0 ? onward : onward.limit(cdb.u16(RANGE_COUNT)));
    }

    /** Throws CheckCondition if the hardware fails. */
    void scanEverything() {
        sweep(changer.addresses().elements());
    }

    /** The mixed media settings have changed how labels read. */
    void doubtLabels() {
        if (!isAutomatic()) {
            library.inventory().all().forEach(cartridge -> unread.add(cartridge.barcode()));
        }
    }

    int retriesAt(Element element) {
        return library.inventory()
                .at(element)
                .map(cartridge -> retries.getOrDefault(cartridge.barcode(), 0))
                .orElse(0);
    }

    boolean isUnseen(Element element) {
        return unseen.contains(element);
    }

    Optional<AdditionalSense> doubtAbout(ElementStatus status) {
        if (isUnseen(status.element())) {
            return Optional.of(ScalarSense.LABEL_AND_FULL_STATUS_QUESTIONABLE);
        }
        Placement cartridge = status.cartridge();
        return cartridge != null && (!cartridge.hasReadableLabel() || unread.contains(cartridge.barcode()))
                ? Optional.of(ScalarSense.LABEL_QUESTIONABLE)
                : Optional.empty();
    }

    /** Only a broken scanner leaves an automatic inventory in doubt. */
    private void initialize(Command command, Stream<Element> elements) {
        if (!isAutomatic() || !unseen.isEmpty()) {
            sweep(elements);
        }
        command.good();
    }

    private void sweep(Stream<Element> elements) {
        conditions.use(Part.VERTICAL_AXIS, Part.HORIZONTAL_AXIS, Part.SCANNER);
        scan(elements);
    }

    private void operatorActed(OperatorAction action) {
        if (action instanceof OperatorAction.Open open && open.opening().isDoor()) {
            retries.clear();
        } else if (action instanceof OperatorAction.Close close) {
            if (close.opening().isDoor()) {
                doubtEverything();
            } else {
                scanOrDoubt(close.opening().cells().stream(), true);
            }
        } else if (action.equals(new OperatorAction.Change(ScalarPanel.AUTO_INVENTORY, "on"))) {
            doubtEverything();
            unread.clear();
        } else if (action instanceof OperatorAction.Clear && !unseen.isEmpty()) {
            scanOrDoubt(Set.copyOf(unseen).stream(), isAutomatic());
        }
    }

    private void doubtEverything() {
        scanOrDoubt(changer.addresses().elements(), isAutomatic());
    }

    private void scanOrDoubt(Stream<Element> elements, boolean wanted) {
        if (wanted && conditions.scans()) {
            scan(elements);
        } else {
            elements.filter(element -> !element.equals(changer.hand())).forEach(unseen::add);
        }
    }

    /** A label that does not read is tried once more. */
    private void scan(Stream<Element> elements) {
        int labels = 0;
        int retried = 0;
        for (Element element : elements.toList()) {
            unseen.remove(element);
            Placement cartridge = library.inventory().at(element).orElse(null);
            if (cartridge != null) {
                unread.remove(cartridge.barcode());
                labels++;
                if (!cartridge.hasReadableLabel()) {
                    retries.merge(cartridge.barcode(), 1, Integer::sum);
                    retried++;
                }
            }
        }
        counts.add(Count.SCANS, labels);
        counts.add(Count.SCAN_RETRIES, retried);
    }

    private boolean isAutomatic() {
        return library.settings().isOn(ScalarPanel.AUTO_INVENTORY);
    }
}
