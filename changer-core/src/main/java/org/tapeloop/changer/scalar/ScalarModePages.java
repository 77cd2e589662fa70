package org.tapeloop.changer.scalar;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.operator.OperatorAction;
import org.tapeloop.changer.smc.ChangerPages;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.field.FieldMask;
import org.tapeloop.scsi.field.ParameterList;
import org.tapeloop.scsi.mode.ModeHeader;
import org.tapeloop.scsi.mode.ModePage;
import org.tapeloop.scsi.mode.ModeParameters;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.FieldPointer;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.unit.Command;

/** MODE SELECT and MODE SENSE (chapters 7 and 8). */
final class ScalarModePages {
    private static final int HIGHEST_ADDRESS = 0xFFFE;
    private static final int LIST_HEADER_BYTES = 4;
    private static final int PAGE_HEADER_BYTES = 2;
    private static final int RESERVED_CODE_BITS = 0xC0;
    private static final int PARITY_PAGE = 0x00;
    private static final int PARITY_FLAGS = 2;
    private static final int PARITY = 0x20;

    /** The page length byte of each page that a host may send (table 7-1). */
    private static final Map<Integer, Integer> SELECTABLE = Map.of(0x00, 0x02, 0x1D, 0x12, 0x22, 0x52, 0x2A, 0x02);

    private final Changer changer;
    private final ScalarDisplay display;
    private final ModeParameters parameters;

    ScalarModePages(Changer changer, ScalarFrames frames, ModePage mixedMedia) {
        this.changer = changer;
        display = new ScalarDisplay(changer);
        changer.library().operator().addListener(action -> {
            if (action instanceof OperatorAction.Change change && ScalarPanel.MODE_OPTIONS.contains(change.option())) {
                changer.unit().raise(Sense.unitAttention(Asc.MODE_PARAMETERS_CHANGED));
            }
        });
        String geometry = frames.geometry();
        List<ModePage> pages = List.of(
                ChangerPages.addressAssignment(changer, HIGHEST_ADDRESS, Asc.PARAMETER_VALUE_INVALID)
                        .savable(),
                ChangerPages.transportGeometry(),
                new ModePage("1F 12 0E 00 00 0E 0E 0E" + "00".repeat(12)).senseOnly(),
                display.page(),
                // Parity: checked, with one retry. The bus that it governs ends at the bridge.
                new ModePage("00 02 20 01")
                        .changeable("00 00 20 FF")
                        .savable()
                        .live(page -> page[PARITY_FLAGS] |= (byte) (panelHoldsParity() ? PARITY : 0)),
                mixedMedia,
                new ModePage(Bytes.concat(Bytes.hex("2B 52 00 00"), Bytes.ascii(geometry, geometry.length())))
                        .senseOnly());
        parameters = new ModeParameters(
                changer.unit(),
                changer.memory(),
                ModeHeader.EMPTY,
                pages,
                Set.of(ModeParameters.Option.SAVED_OR_DEFAULT));
    }

    void sense(Command command) {
        boolean dbd = command.cdb().bit(1, 3);
        if (!dbd) {
            throw CheckCondition.invalidCdbField(1, 3);
        }
        display.readClock();
        parameters.sense(command);
    }

    void select(Command command) {
        parameters.select(command, this::amend);
    }

    /** Checks the header and the page codes as table 7-2 has it, and the bits that the panel may hold. */
    private ParameterList amend(ParameterList list) {
        byte[] amended = list.toByteArray();
        if (list.length() >= LIST_HEADER_BYTES) {
            list.requireWithin(new FieldMask("00 ".repeat(LIST_HEADER_BYTES)));
        }
        int displayFlags = display.security();
        int page = LIST_HEADER_BYTES;
        while (page < list.length()) {
            int code = list.u8(page);
            Integer length = SELECTABLE.get(code);
            if (length == null) {
                throw CheckCondition.illegalRequest(
                        ScalarSense.INVALID_MODE_PAGE_CODE,
                        new FieldPointer(false, page, (code & RESERVED_CODE_BITS) == 0 ? 5 : 7));
            }
            if (page + 1 < list.length() && list.u8(page + 1) != length) {
                throw list.invalid(page + 1);
            }
            if (page + PAGE_HEADER_BYTES + length > list.length()) {
                break; // and the list is refused for its length
            }
            if (code == ScalarDisplay.PAGE_CODE) {
                displayFlags = display.settle(list.part(page, ScalarDisplay.FLAGS + 1), displayFlags);
                amended[page + ScalarDisplay.FLAGS] = (byte) displayFlags;
            } else if (code == PARITY_PAGE && panelHoldsParity() && (list.u8(page + PARITY_FLAGS) & PARITY) == 0) {
                throw list.invalid(page + PARITY_FLAGS);
            }
            page += PAGE_HEADER_BYTES + length;
        }
        return new ParameterList(amended);
    }

    private boolean panelHoldsParity() {
        return changer.library().settings().isOn(ScalarPanel.PARITY);
    }
}
