package org.tapeloop.changer.ibm3570;

import java.util.List;
import java.util.stream.Stream;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.operator.OperatorAction;
import org.tapeloop.changer.operator.OperatorRefusal;
import org.tapeloop.changer.plan.Opening;
import org.tapeloop.scsi.sense.AdditionalSense;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;

/** One changer's magazines. Each is locked while it is in the library, the door is shut and the key is turned. */
final class Magazines {
    private static final List<Opening> BOTH = List.of(Ibm3570Model.MAGAZINE_1, Ibm3570Model.MAGAZINE_2);

    private final Changer changer;
    private List<Opening> locked;

    private Magazines(Changer changer) {
        this.changer = changer;
        locked = lockedNow();
    }

    static void watch(Changer changer) {
        Magazines magazines = new Magazines(changer);
        changer.library().operator().addGuard(magazines::requireOneForRandomMode);
        changer.library().operator().addListener(magazines::tellHosts);
    }

    /** The bit Door Lock of the sense data. */
    static boolean areLockedIn(TapeLibrary library) {
        return library.settings().isOn(Ibm3570Model.KEY_LOCK)
                && !library.operator().isOpen(Ibm3570Model.DOOR);
    }

    /** Whether an element is a cell that the picker keeps away from: it is out, or the key has unlocked it. */
    static boolean isOutOfReach(Changer changer, Element element) {
        return changer.status(element).open()
                || (!changer.library().settings().isOn(Ibm3570Model.KEY_LOCK)
                        && BOTH.stream().anyMatch(magazine -> magazine.cells().contains(element)));
    }

    private Stream<Opening> own() {
        return BOTH.stream().filter(magazine -> magazine.leadsTo(changer.addresses()));
    }

    private List<Opening> lockedNow() {
        return own().filter(magazine -> areLockedIn(changer.library())
                        && !changer.library().operator().isOpen(magazine))
                .toList();
    }

    /** As the description of mode page 20h has it. */
    private void requireOneForRandomMode(OperatorAction action) {
        if (action.equals(new OperatorAction.Change(Mode.optionOf(changer), "random")) && locked.isEmpty()) {
            throw new OperatorRefusal("random mode needs a magazine that is in the library and locked");
        }
    }

    private void tellHosts(OperatorAction action) {
        List<Opening> before = locked;
        locked = lockedNow();
        if (!locked.containsAll(before)
                || (action instanceof OperatorAction.Open opened
                        && opened.opening().isDoor())) {
            raise(Ibm3570Asc.MAGAZINE_UNLOCKED);
        }
        if (action instanceof OperatorAction.Open open && own().anyMatch(open.opening()::equals)) {
            raise(Asc.MEDIUM_MAGAZINE_REMOVED);
        }
        if (!before.containsAll(locked)) {
            raise(Ibm3570Asc.MAGAZINE_LOCKED);
        }
    }

    private void raise(AdditionalSense code) {
        changer.unit().raise(Sense.unitAttention(code));
    }
}
