/** One line of a DDM, in its columns. */
export function ddmLine(name, format = '', length = '', { type = ' ', level = 1, descriptor = ' ', remark = '' } = {}) {
  return `${type} ${level} AA ${name.padEnd(34)}${format.padEnd(1)} ${length.padStart(4)}  N ${descriptor} ${remark}`.trimEnd();
}

export function ddm(lines, { name = 'PRINTER', file = '077' } = {}) {
  return [
    `DB: 148 FILE: ${file}  - ${name.padEnd(34)}DEFAULT SEQUENCE:`,
    'TYPE: PROCESS',
    '',
    'T L DB Name                              F Leng  S D Remark',
    '- - -- --------------------------------  - ----  - - ------------------------',
    '*      Generation started',
    ...lines,
    '******DDM OUTPUT TERMINATED******',
    '',
  ].join('\n');
}
