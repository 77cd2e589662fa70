package org.tapeloop.changer.scalar;

import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.operator.OperatorAction;
import org.tapeloop.changer.operator.OperatorRefusal;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.field.ParameterList;
import org.tapeloop.scsi.mode.ModePage;

/** The LCD mode page (figures 7-4 and 8-6): four lines of text, and the security that locks the operator's panel. */
final class ScalarDisplay {
    static final int PAGE_CODE = 0x22;
    static final int FLAGS = 2;

    private static final int SECURITY_VALID = 0x80;
    private static final int SECURITY = 0x40;
    private static final int WRITE_LINE_1 = 0x08;
    private static final int FIRST_LINE = 4;
    private static final int LINES = 4;
    private static final int WIDTH = 20;
    private static final String TITLE = "  ADIC SCALAR 1000";
    private static final DateTimeFormatter CLOCK =
            DateTimeFormatter.ofPattern("MM/dd/yy    HH:mm:ss", Locale.ROOT).withZone(ZoneOffset.UTC);

    private final Changer changer;
    private boolean secured;
    private String clock = "";

    ScalarDisplay(Changer changer) {
        this.changer = changer;
        changer.library().operator().addGuard(this::guard);
    }

    ModePage page() {
        Consumer<ParameterList> adopt = page -> secured = (page.u8(FLAGS) & SECURITY) != 0;
        return new ModePage(Bytes.concat(Bytes.hex("22 52 00 00"), Bytes.ascii(TITLE, LINES * WIDTH)))
                .changeable("00 00 4F 00 " + "FF".repeat(LINES * WIDTH))
                .savable()
                .live(this::showOwnState)
                .onSelect(adopt)
                .onRestore(adopt);
    }

    /** The Security bit as hosts have left it. */
    int security() {
        return secured ? SECURITY : 0;
    }

    /**
     * The flags to keep of those in a page that a host sent. Security Valid is an order, and without it Security stays
     * as in the {@code earlier} flags. What the panel has enabled, only the panel disables.
     */
    int settle(ParameterList page, int earlier) {
        int sent = page.u8(FLAGS);
        if ((sent & (SECURITY_VALID | SECURITY)) == SECURITY_VALID && isSecuredAtPanel()) {
            throw page.invalid(FLAGS);
        }
        int security = ((sent & SECURITY_VALID) != 0 ? sent : earlier) & SECURITY;
        return (sent & ~(SECURITY_VALID | SECURITY)) | security;
    }

    /** Only MODE SENSE reads the clock, so that a tick during MODE SELECT is not taken for a change of the page. */
    void readClock() {
        clock = CLOCK.format(changer.library().setup().calendar().instant());
    }

    private void guard(OperatorAction action) {
        boolean atPanel = action instanceof OperatorAction.Online
                || action instanceof OperatorAction.Press
                || action instanceof OperatorAction.Change;
        if (!atPanel || action.equals(new OperatorAction.Change(ScalarPanel.LCD_SECURITY, "off"))) {
            return;
        }
        if (secured) {
            throw new OperatorRefusal("the panel is locked: a host has enabled LCD security");
        }
        if (isSecuredAtPanel()) {
            throw new OperatorRefusal("the panel is locked: set lcd-security=off first");
        }
    }

    private boolean isSecuredAtPanel() {
        return changer.library().settings().isOn(ScalarPanel.LCD_SECURITY);
    }

    private void showOwnState(byte[] page) {
        page[FLAGS] |= (byte) (isSecuredAtPanel() ? SECURITY : 0);
        List<String> own = List.of(
                TITLE,
                clock,
                changer.halt()
                        .map(halt -> halt.name().replace('_', ' '))
                        .orElse(changer.notReady().isPresent() ? "NOT READY" : "READY"),
                changer.library().conditions().present().stream()
                        .findFirst()
                        .map(trouble -> trouble.condition().name().toUpperCase(Locale.ROOT))
                        .orElse(""));
        for (int line = 0; line < LINES; line++) {
            if ((page[FLAGS] & (WRITE_LINE_1 >> line)) == 0) {
                System.arraycopy(Bytes.ascii(own.get(line), WIDTH), 0, page, FIRST_LINE + line * WIDTH, WIDTH);
            }
        }
    }
}
