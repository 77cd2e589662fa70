package org.tapeloop.changer.scalar;

import java.nio.charset.StandardCharsets;
import java.util.Map;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.element.ElementStatus;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.operator.OperatorAction;
import org.tapeloop.changer.plan.ModelOption;
import org.tapeloop.changer.smc.VolumeSearch;
import org.tapeloop.scsi.field.ParameterList;
import org.tapeloop.scsi.mode.ModePage;
import org.tapeloop.scsi.sense.AdditionalSense;
import org.tapeloop.scsi.sense.Asc;

/** The mixed media page (figure 7-7), and what the library makes of a label: six characters, then a media letter. */
final class ScalarMedia implements VolumeSearch.Rules {
    static final int VOLUME_ID_BYTES = 32;
    static final byte UNDETERMINED = (byte) 0xFF;
    static final byte DLT = 0x01;
    static final byte AIT = 0x02;

    static final byte HALF_INCH = 0x00;
    static final byte ANY_DOMAIN = (byte) 0x80;

    static final int VOLSER_LENGTH = 6;
    private static final int LONG_LIST_BYTES = 40;
    private static final int FLAGS = 2;
    private static final int MM_ENABLE = 0x01;
    private static final int EXTEND_RES = 0x02;
    private static final int VENDOR_ASCQ = 0x04;
    private static final int VOLSER_ENABLE = 0x08;

    private static final Map<ModelOption, Integer> PANEL_FLAGS = Map.of(
            ScalarPanel.MIXED_MEDIA, MM_ENABLE,
            ScalarPanel.EXTENDED_STATUS, EXTEND_RES,
            ScalarPanel.VENDOR_ASCQ, VENDOR_ASCQ,
            ScalarPanel.VOLSER_EXTENSION, VOLSER_ENABLE);

    private final TapeLibrary library;
    private final Runnable onChange;
    private final byte cellDomain;
    private final ModePage page = new ModePage("2A 02 00 00");
    private int flags;

    /** {@code onChange} runs when MODE SELECT, the panel or a reset has changed a bit that is in force. */
    ScalarMedia(TapeLibrary library, Runnable onChange) {
        this.library = library;
        this.onChange = onChange;
        cellDomain = switch (library.settings().get(ScalarModel.CELL_MEDIA)) {
            case "dlt" -> DLT;
            case "half-inch" -> HALF_INCH;
            default -> library.settings().is(ScalarModel.ADDRESSING, "ait") ? AIT : ANY_DOMAIN;
        };
        library.operator().addListener(action -> {
            if (action instanceof OperatorAction.Change change) {
                int flag = PANEL_FLAGS.getOrDefault(change.option(), 0);
                page.clearBits(FLAGS, flag & ~panelFlags());
                change((flags & ~flag) | (panelFlags() & flag));
            }
        });
    }

    /** The host or the panel, whichever came last, has its way. A reset sets what either has saved. */
    ModePage page() {
        return page.changeable("00 00 0F 00")
                .savable()
                .live(values -> values[FLAGS] = (byte) flags)
                .onSelect(values -> change(values.u8(FLAGS)))
                .onRestore(values -> change(values.u8(FLAGS) | panelFlags()));
    }

    boolean extendsStatus() {
        return has(EXTEND_RES);
    }

    /** The code for a move to an element that does not take the cartridge. */
    AdditionalSense mismatch() {
        return has(VENDOR_ASCQ) ? Asc.INCOMPATIBLE_MEDIUM_INSTALLED : ScalarSense.MEDIA_TYPE_MISMATCH;
    }

    /** The element domain and element type bytes. */
    byte[] ofElement(ElementStatus status) {
        ElementStatus.DriveStatus drive = status.drive();
        if (drive == null) {
            return new byte[] {cellDomain, 0};
        }
        return ScalarDrive.of(drive.identity())
                .map(known -> new byte[] {known.domain(), known.type()})
                .orElseGet(() -> new byte[] {UNDETERMINED, UNDETERMINED});
    }

    /** The media domain and media type bytes. With no letter to go by, the element may still tell the domain. */
    byte[] ofCartridge(ElementStatus status) {
        Placement cartridge = status.cartridge();
        if (cartridge != null && domainOf(cartridge) != UNDETERMINED) {
            return new byte[] {domainOf(cartridge), (byte) letterOf(cartridge)};
        }
        byte domain = ofElement(status)[0];
        return new byte[] {cartridge == null || domain == ANY_DOMAIN ? UNDETERMINED : domain, UNDETERMINED};
    }

    /** Whether storage cells and the station take it, as far as its label tells. */
    boolean fitsCells(Placement cartridge) {
        byte domain = domainOf(cartridge);
        return domain == UNDETERMINED || domain == cellDomain || (cellDomain == ANY_DOMAIN && domain != AIT);
    }

    @Override
    public boolean sharesMatches() {
        return true;
    }

    @Override
    public String volumeId(Placement cartridge) {
        String label = cartridge.barcode() + " ".repeat(VOLSER_LENGTH + 1);
        String volser = label.substring(0, VOLSER_LENGTH);
        return has(VOLSER_ENABLE) ? label.charAt(VOLSER_LENGTH) + volser : volser;
    }

    @Override
    public boolean takesListOf(int bytes) {
        return bytes == VOLUME_ID_BYTES || bytes == LONG_LIST_BYTES;
    }

    @Override
    public String template(ParameterList list) {
        String field = new String(list.toByteArray(), 0, VOLUME_ID_BYTES, StandardCharsets.ISO_8859_1);
        int length = field.substring(0, VOLSER_LENGTH + 1).concat("\0").indexOf('\0');
        String template = field.substring(0, length);
        // All that follows a star is ignored; all that follows any other template must be zero.
        for (int offset = template.contains("*") ? VOLUME_ID_BYTES : length; offset < list.length(); offset++) {
            if (list.u8(offset) != 0) {
                throw list.invalid(offset);
            }
        }
        return has(VOLSER_ENABLE) ? template : template.substring(0, Math.min(length, VOLSER_LENGTH));
    }

    /** The manual gives E to both 3490E and DLT IIIXT, which only their shapes tell apart. */
    private static byte domainOf(Placement cartridge) {
        return switch (letterOf(cartridge)) {
            case '1', 'J', 'M' -> HALF_INCH;
            case 'C', 'D' -> DLT;
            case 'E' -> cartridge.kind().name().equals("3490E") ? HALF_INCH : DLT;
            case 'A' -> AIT;
            default -> UNDETERMINED;
        };
    }

    private static char letterOf(Placement cartridge) {
        return cartridge.hasReadableLabel() && cartridge.barcode().length() == VOLSER_LENGTH + 1
                ? cartridge.barcode().charAt(VOLSER_LENGTH)
                : ' ';
    }

    private int panelFlags() {
        return PANEL_FLAGS.entrySet().stream()
                .filter(entry -> library.settings().isOn(entry.getKey()))
                .mapToInt(Map.Entry::getValue)
                .sum();
    }

    private void change(int changed) {
        int before = inForce();
        flags = changed;
        if (inForce() != before) {
            onChange.run();
        }
    }

    private boolean has(int flag) {
        return (inForce() & flag) != 0;
    }

    /** Page 7-16: without MM Enable, all the bits are ignored. */
    private int inForce() {
        return (flags & MM_ENABLE) == 0 ? 0 : flags;
    }
}
