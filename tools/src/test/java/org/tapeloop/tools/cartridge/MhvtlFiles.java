package org.tapeloop.tools.cartridge;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.CRC32C;

/** Makes an mhvtl cartridge. The offsets of versions 3 and 4 are those that a C compiler gives mhvtl 1.6's structure. */
@SuppressWarnings("ByteBufferBackingArray") // every buffer here is a whole array
public final class MhvtlFiles {
    public static final int DATA = 0;
    public static final int WORM = 1;
    public static final int NULL = 2;
    public static final int CLEANING = 6;

    private final int version;
    private final ByteBuffer structure = little(1024);
    private final ByteArrayOutputStream attributes = new ByteArrayOutputStream();
    private final ByteArrayOutputStream own = new ByteArrayOutputStream();
    private final Map<String, byte[]> files = new TreeMap<>();
    private int partitions;

    /** It has a capacity of 100 MiB, has been loaded 7 times, and a host has labelled it "Payroll". */
    public MhvtlFiles(int version, String densityName, int mediumType, boolean writeProtected) {
        this.version = version;
        structure.putInt(version).putInt(version < 5 ? 3 : 4);
        attributes.write(structure.array(), 0, 8);
        field(attributes, 0x0001, 16, number(100 << 20));
        field(attributes, 0x0003, 32, number(7));
        field(attributes, 0x0408, 320, new byte[] {(byte) mediumType});
        field(attributes, 0x0803, 380, text("Payroll", 160));
        field(own, 0x02, 826, new byte[] {(byte) (writeProtected ? 2 : 0), 0});
        field(own, 0x08, 834, text(densityName, 8));
    }

    public MhvtlFiles attribute(int id, byte[] value) {
        entry(attributes, id, value);
        return this;
    }

    public MhvtlFiles partitionBytes(int partition, long bytes) {
        entry(own, 0x0D + partition, number(bytes));
        return this;
    }

    /** Adds a partition. An empty text is a filemark. */
    public MhvtlFiles partition(String... records) {
        ByteBuffer index = little(512 * records.length);
        ByteArrayOutputStream data = new ByteArrayOutputStream();
        for (int number = 0; number < records.length; number++) {
            byte[] block = records[number].getBytes(StandardCharsets.US_ASCII);
            CRC32C crc = new CRC32C();
            crc.update(block);
            index.position(512 * number).putLong(data.size());
            index.putInt(block.length == 0 ? 3 : 11).putInt(8).putInt(number);
            index.putInt(block.length).putInt(block.length).putInt((int) crc.getValue());
            data.writeBytes(block);
        }
        String suffix = version < 6 ? "" : "." + partitions++;
        files.put("indx" + suffix, index.array());
        files.put("data" + suffix, data.toByteArray());
        files.put("meta" + suffix, new byte[512]);
        return this;
    }

    public Map<String, byte[]> files() {
        if (version < 5) {
            files.put(version == 3 ? "meta" : "mam", Arrays.copyOf(structure.array(), version == 3 ? 1536 : 1024));
        } else {
            files.put("mam", attributes.toByteArray());
            files.put("mhvtl_data", own.toByteArray());
        }
        return files;
    }

    Path writeTo(Path parent) throws IOException {
        Path folder = Files.createTempDirectory(parent, "mhvtl");
        for (Map.Entry<String, byte[]> file : files().entrySet()) {
            Files.write(folder.resolve(file.getKey()), file.getValue());
        }
        return folder;
    }

    private void field(ByteArrayOutputStream list, int id, int offset, byte[] value) {
        structure.put(offset, value);
        entry(list, id, value);
    }

    private static void entry(ByteArrayOutputStream list, int id, byte[] value) {
        list.writeBytes(
                little(4).putShort((short) id).putShort((short) value.length).array());
        list.writeBytes(value);
    }

    private static byte[] text(String text, int length) {
        return Arrays.copyOf(text.getBytes(StandardCharsets.US_ASCII), length);
    }

    private static byte[] number(long value) {
        return ByteBuffer.allocate(8).putLong(value).array();
    }

    private static ByteBuffer little(int bytes) {
        return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }
}
