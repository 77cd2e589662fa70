package org.tapeloop.changer.l700;

import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.tapeloop.changer.element.CartridgeKind;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.smc.VolumeSearch;
import org.tapeloop.scsi.field.FieldMask;
import org.tapeloop.scsi.field.ParameterList;

/** How the library reads a barcode: six characters of VOLSER, then one or two that name the medium. */
final class L700Labels implements VolumeSearch.Rules {
    static final int UNKNOWN = 0xFF;

    static final int VOLSER_CHARACTERS = 6;
    private static final int TEMPLATE_BYTES = 32;
    private static final Pattern TEMPLATE_CHARACTER = Pattern.compile("[A-Z0-9$# *?]");
    private static final FieldMask LIST = new FieldMask("FF".repeat(TEMPLATE_BYTES) + " 00 00 FFFF 00 00 FFFF");

    /** The media types of each domain whose labels spell the domain out. */
    private static final Map<Character, String> TYPES = Map.of('L', "1234ABCTU", 'C', "123UT", 'S', "1234", 'T', "1S");

    /** The media types of domains 00h (9x40) and 01h (DLT), whose labels end in the type alone. */
    private static final List<String> SINGLE_LETTER_TYPES = List.of("RUPWY", "CDES24");

    /** A DLT cleaning cartridge has the type of a CompacTape III. */
    private static final String DLT_CLEANING = "C";

    /** The media domain and media type bytes: by the label if it is believed and names a medium, and otherwise by the kind. */
    static byte[] medium(Placement cartridge, boolean believeLabel) {
        if (!cartridge.hasReadableLabel()) {
            return medium("");
        }
        byte[] labelled =
                medium(cartridge.barcode().substring(volser(cartridge.barcode()).length()));
        return believeLabel && labelled[0] != (byte) UNKNOWN ? labelled : medium(cartridge.kind());
    }

    /** IBM's numbered kinds, such as the 3490E, have letters that mean something else here. */
    private static byte[] medium(CartridgeKind kind) {
        if (kind.cleaning() && kind.name().startsWith("DLT")) {
            return medium(DLT_CLEANING);
        }
        return medium(kind.name().matches("[0-9].*") ? "" : kind.mediaId());
    }

    private static byte[] medium(String suffix) {
        for (int domain = 0; suffix.length() == 1 && domain < SINGLE_LETTER_TYPES.size(); domain++) {
            if (SINGLE_LETTER_TYPES.get(domain).contains(suffix)) {
                return new byte[] {(byte) domain, (byte) suffix.charAt(0)};
            }
        }
        String types = suffix.length() == 2 ? TYPES.get(suffix.charAt(0)) : null;
        if (types == null) {
            return new byte[] {(byte) UNKNOWN, (byte) UNKNOWN};
        }
        char type = suffix.charAt(1);
        return new byte[] {(byte) suffix.charAt(0), (byte) (types.indexOf(type) < 0 ? UNKNOWN : type)};
    }

    static String volser(String barcode) {
        return barcode.substring(0, Math.min(barcode.length(), VOLSER_CHARACTERS));
    }

    @Override
    public String volumeId(Placement cartridge) {
        return volser(cartridge.barcode());
    }

    @Override
    public boolean seesIntoOpenStation() {
        return false;
    }

    @Override
    public boolean takesListOf(int bytes) {
        return bytes == 0 || bytes == LIST.length();
    }

    /** Table 6-89: up to six characters, and zeros after them. */
    @Override
    public String template(ParameterList list) {
        StringBuilder template = new StringBuilder();
        for (int offset = 0; offset < TEMPLATE_BYTES; offset++) {
            String character = Character.toString(list.u8(offset));
            if (offset == template.length()
                    && offset < VOLSER_CHARACTERS
                    && TEMPLATE_CHARACTER.matcher(character).matches()) {
                template.append(character);
            } else if (list.u8(offset) != 0) {
                throw list.invalid(0);
            }
        }
        list.requireWithin(LIST);
        return template.toString();
    }
}
