package org.tapeloop.host;

import java.util.Optional;
import java.util.OptionalInt;

/**
 * An element descriptor.
 *
 * <pre>
 * 0 address    2 flags    4 ASC, ASCQ    9 SValid    10 source    12 volume tags (36 each), if any
 * then code set, identifier type, reserved, identifier length, identifier; then the vendor's bytes
 * </pre>
 */
record ElementDescriptor(int typeCode, boolean primaryTag, boolean alternateTag, ResponseData bytes) {
    private static final int FLAGS = 2;
    private static final int FULL = 0x01;
    private static final int EXCEPT = 0x04;
    private static final int ACCESS = 0x08;
    private static final int CMC = 0x40;
    private static final int ASC = 4;
    private static final int SOURCE_FLAGS = 9;
    private static final int SVALID = 0x80;
    private static final int SOURCE = 10;
    private static final int TAGS = 12;
    private static final int TAG_BYTES = 36;
    private static final int VOLUME_ID_BYTES = 32;
    private static final int VOLSER_CHARACTERS = 6;
    private static final int IDENTIFIER_HEADER_BYTES = 4;
    private static final int ASCII_CODE_SET = 2;

    /** Labels of media domains 0 to 2 (half-inch, DLT, AIT) end in the type alone. Others end in domain and type, as L4. */
    private static final int LAST_TYPE_ONLY_DOMAIN = 2;

    int address() {
        return bytes.u16(0);
    }

    /** The CMC bit, which only an import/export element has. */
    boolean leadsToAnotherChanger() {
        return typeCode == PlaceKind.PTP.typeCode && bytes.has(FLAGS, CMC);
    }

    boolean isFull() {
        return bytes.has(FLAGS, FULL);
    }

    Place toPlace(PlaceKind kind, int number) {
        boolean full = isFull();
        return new Place(
                kind,
                number,
                address(),
                full,
                bytes.has(FLAGS, ACCESS),
                full && primaryTag ? barcode() : "",
                full && bytes.has(SOURCE_FLAGS, SVALID) ? OptionalInt.of(bytes.u16(SOURCE)) : OptionalInt.empty(),
                bytes.has(FLAGS, EXCEPT)
                        ? Optional.of("%02X/%02X".formatted(bytes.u8(ASC), bytes.u8(ASC + 1)))
                        : Optional.empty());
    }

    Optional<String> identifier() {
        String text = bytes.text(afterTags() + IDENTIFIER_HEADER_BYTES, identifierLength());
        return (bytes.u8(afterTags()) & 0x0F) == ASCII_CODE_SET && !text.isEmpty()
                ? Optional.of(text)
                : Optional.empty();
    }

    /** The L700 and the Scalar 1000 may report the six-character VOLSER, and the rest as media domain and type. */
    private String barcode() {
        String tag = bytes.text(TAGS, VOLUME_ID_BYTES);
        int medium = afterTags() + IDENTIFIER_HEADER_BYTES + identifierLength();
        String suffix = bytes.u8(medium) <= LAST_TYPE_ONLY_DOMAIN
                ? Character.toString(bytes.u8(medium + 1))
                : Character.toString(bytes.u8(medium)) + Character.toString(bytes.u8(medium + 1));
        return tag.length() == VOLSER_CHARACTERS && suffix.matches("[A-Z]?[A-Z0-9]") ? tag + suffix : tag;
    }

    private int afterTags() {
        return TAGS + (primaryTag ? TAG_BYTES : 0) + (alternateTag ? TAG_BYTES : 0);
    }

    private int identifierLength() {
        return bytes.u8(afterTags() + IDENTIFIER_HEADER_BYTES - 1);
    }
}
