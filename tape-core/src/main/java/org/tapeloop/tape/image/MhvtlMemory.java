package org.tapeloop.tape.image;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.tape.cartridge.Attribute;

/**
 * The cartridge memory of an mhvtl cartridge, which also says what the cartridge is.
 *
 * <p>It begins with the version of the cartridge's format and that of its own layout, four bytes each. Layout 3 is a C
 * structure of 1,024 bytes. Layout 4 is a list: identifier (2), length (2), value. It has SPC's attributes in the file
 * {@code mam}, and mhvtl's own fields in {@code mhvtl_data}. SPC's values are big-endian, and all else little-endian.
 */
public final class MhvtlMemory {
    /** What the cartridge is for. */
    public enum Purpose {
        DATA,
        WORM,
        CLEANING,
        /** mhvtl's NULL medium, which keeps the lengths of blocks and throws their data away. */
        DISCARDING
    }

    private static final int STRUCTURE = 3;
    private static final int LIST = 4;
    private static final int STRUCTURE_BYTES = 1024;
    private static final int VERSIONS_BYTES = 8;

    /** Far more than mhvtl writes, which is about 1 KiB. */
    private static final int MAX_FILE_BYTES = 64 << 10;

    private static final int MAXIMUM_CAPACITY = 0x0001;
    private static final int MEDIUM_TYPE = 0x0408;
    private static final int FIRST_HOST_ATTRIBUTE = 0x0800;
    private static final int VOLUME_COHERENCY = 0x080C;

    // The identifiers in mhvtl_data.
    private static final int FLAGS = 0x02;
    private static final int DENSITY_NAME = 0x08;
    private static final int FIRST_PARTITION_CAPACITY = 0x0D;

    private static final int WRITE_PROTECTED = 0x02;
    private static final int NOT_IN_STRUCTURE = -1;

    /** A value, with its offset in layout 3 and, if it is an attribute, its SPC format. */
    private record Field(int id, int offset, int length, int format) {}

    /** The attributes that hosts write. */
    private static final List<Field> HOST_ATTRIBUTES = List.of(
            new Field(0x0800, 332, 8, Attribute.ASCII), // application vendor
            new Field(0x0801, 340, 32, Attribute.ASCII), // application name
            new Field(0x0802, 372, 8, Attribute.ASCII), // application version
            new Field(0x0803, 380, 160, Attribute.TEXT), // user medium text label
            new Field(0x0804, 540, 12, Attribute.ASCII), // date and time last written
            new Field(0x0805, 552, 1, Attribute.BINARY), // text localization identifier
            new Field(0x0806, 553, 32, Attribute.ASCII), // barcode
            new Field(0x0807, 585, 80, Attribute.TEXT), // owning host textual name
            new Field(0x0808, 665, 160, Attribute.TEXT), // media pool
            new Field(0x080B, NOT_IN_STRUCTURE, 16, Attribute.ASCII), // application format version
            new Field(0x1623, NOT_IN_STRUCTURE, 1, Attribute.BINARY)); // LTFS's volume lock

    private static final List<Field> OTHER_ATTRIBUTES = List.of(
            new Field(MAXIMUM_CAPACITY, 16, 8, Attribute.BINARY),
            new Field(Attribute.LOAD_COUNT, 32, 8, Attribute.BINARY),
            new Field(MEDIUM_TYPE, 320, 1, Attribute.BINARY));

    private static final List<Field> OWN_FIELDS =
            List.of(new Field(FLAGS, 826, 2, Attribute.BINARY), new Field(DENSITY_NAME, 834, 8, Attribute.ASCII));

    private final Map<Integer, byte[]> attributes = new TreeMap<>();
    private final Map<Integer, byte[]> own = new TreeMap<>();
    private final @Nullable String problem;

    /** A memory that cannot be read is as good as empty, and has a {@link #problem}: the records can be had without it. */
    MhvtlMemory(Mhvtl.Folder folder, String name) throws IOException {
        ByteBuffer file = read(folder, name);
        int layout = file.limit() < VERSIONS_BYTES ? 0 : file.getInt(Integer.BYTES);
        if (layout == STRUCTURE && file.limit() >= STRUCTURE_BYTES) {
            takeFields(file, HOST_ATTRIBUTES, attributes);
            takeFields(file, OTHER_ATTRIBUTES, attributes);
            takeFields(file, OWN_FIELDS, own);
            problem = null;
        } else if (layout == LIST) {
            takeList(file.position(VERSIONS_BYTES), attributes);
            takeList(read(folder, "mhvtl_data"), own);
            problem = !attributes.containsKey(MEDIUM_TYPE)
                    ? "the file " + name + " is damaged"
                    : !own.containsKey(FLAGS) || !own.containsKey(DENSITY_NAME)
                            ? "the file mhvtl_data is missing or damaged"
                            : null;
        } else {
            problem = "the file " + name + " is damaged, or has a layout other than " + STRUCTURE + " and " + LIST;
        }
    }

    private static ByteBuffer read(Mhvtl.Folder folder, String name) throws IOException {
        byte[] bytes = folder.size(name) == 0 ? new byte[0] : folder.open(name).readNBytes(MAX_FILE_BYTES);
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    private static void takeFields(ByteBuffer structure, List<Field> fields, Map<Integer, byte[]> into) {
        for (Field field : fields) {
            if (field.offset != NOT_IN_STRUCTURE) {
                byte[] value = new byte[field.length];
                structure.get(field.offset, value);
                into.put(field.id, value);
            }
        }
    }

    private static void takeList(ByteBuffer list, Map<Integer, byte[]> into) {
        while (list.remaining() >= 2 * Short.BYTES) {
            int id = list.getChar();
            byte[] value = new byte[list.getChar()];
            if (value.length > list.remaining()) {
                return;
            }
            list.get(value);
            into.put(id, value);
        }
    }

    /** Why some or all of the memory could not be read. */
    public @Nullable String problem() {
        return problem;
    }

    public Purpose purpose() {
        return switch (value(attributes, MEDIUM_TYPE, 1)[0]) {
            case 1 -> Purpose.WORM;
            case 2 -> Purpose.DISCARDING;
            case 6 -> Purpose.CLEANING;
            default -> Purpose.DATA;
        };
    }

    public boolean isWriteProtected() {
        return (value(own, FLAGS, 1)[0] & WRITE_PROTECTED) != 0;
    }

    /**
     * The medium, such as LTO-6, DLT-IV or T10000A; empty if it is not known. It is taken from the density's name,
     * because mhvtl's numbers for media have changed between its releases.
     */
    public String medium() {
        return new String(value(own, DENSITY_NAME, 8), StandardCharsets.US_ASCII)
                .replaceAll("[^!-~]", "")
                .replaceFirst("^U-(\\d)\\d\\d?$", "LTO-$1");
    }

    /** 0 if it is not known. */
    public long capacityBytes() {
        return number(attributes, MAXIMUM_CAPACITY);
    }

    /** 0 if it is not known, as in all cartridges of mhvtl 1.8-0 and before. */
    public long partitionBytes(int partition) {
        return number(own, FIRST_PARTITION_CAPACITY + partition);
    }

    /** The load count and what hosts wrote. mhvtl shows the hosts' attributes in every partition, so each gets them. */
    public List<Attribute> attributes(int partitions) {
        List<Attribute> kept = new ArrayList<>();
        if (number(attributes, Attribute.LOAD_COUNT) > 0) {
            kept.add(Attribute.of(
                    0, Attribute.LOAD_COUNT, Attribute.READ_ONLY, value(attributes, Attribute.LOAD_COUNT, Long.BYTES)));
        }
        for (Field field : HOST_ATTRIBUTES) {
            byte[] value = value(attributes, field.id, field.length);
            for (int partition = 0; isSet(value) && partition < partitions; partition++) {
                kept.add(Attribute.of(partition, field.id, field.format, value));
            }
        }
        return kept;
    }

    /** In words, what hosts wrote and {@link #attributes} leaves out. */
    public List<String> droppedAttributes() {
        return attributes.entrySet().stream()
                .filter(entry -> entry.getKey() >= FIRST_HOST_ATTRIBUTE && isSet(entry.getValue()))
                .map(Map.Entry::getKey)
                .filter(id -> HOST_ATTRIBUTES.stream().noneMatch(field -> field.id == id))
                // Volume coherency information vouches for one volume change reference, and that begins anew here.
                .map(id -> id == VOLUME_COHERENCY ? "volume coherency information" : "attribute %04Xh".formatted(id))
                .toList();
    }

    private static boolean isSet(byte[] value) {
        return IntStream.range(0, value.length).anyMatch(at -> value[at] != 0);
    }

    private static long number(Map<Integer, byte[]> values, int id) {
        return Math.max(0, ByteBuffer.wrap(value(values, id, Long.BYTES)).getLong());
    }

    /** Cut or filled with zeros to that length, as mhvtl reads it. */
    private static byte[] value(Map<Integer, byte[]> values, int id, int length) {
        return Arrays.copyOf(values.getOrDefault(id, new byte[0]), length);
    }
}
