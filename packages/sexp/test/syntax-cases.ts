const words = (text) => text.trim().split(/\s+/);

/** Texts that Racket reads or refuses, and whose values it writes in one fixed way. */
export const SYNTAX_CASES = [
  ...words(String.raw`
    0 -0 +5 007 1. .5 -.5e1 1e3 1E21 1e20 1e-7 1.5e-10 123456789012345678901234567890 1/2 -6/4 4/2 0/5 1/0 #i1/0
    1#.# 1#/2 1/2e2 1/0e2 1/0# 1#/0 -0.0 +inf.0 -INF.0 +nan.0 -nan.0 +inf.f 1f2 1d2 1s2 1l2 1e400 1e-400 5e-324 #e1.5 #e1e25
    #e-1.25e-3 #i1/3 #i5 #i-0 #x1F #XfF #x-a/b #x1.8 #x1s2 #b101 #b1.1e11 #o17 #d10 #e#x10 #x#i10 #x#x1 #e+inf.0
    #b2 #xg #e 1+2i +i -i 1-i 1+0i 1.5+2i 1+0.0i 1/2-3/4i +inf.0+nan.0i 1e2+1e-2i #e1.5+2.5i 2@0 1.0t0 1+ - + ...
    1e 1/ /2 1.2.3 1/2/3 -a +.e1 1i 0.000001 0.0001 1e22 12345678901234567890123.0 1.2345e-5 0.00012345678901234
    a |a| a|b|c a\(b || |1| \1 |.| a.b .a #%app a#b |#a| |#%| a\|b \#\| λ 😀 Abc #ciAbc #ci|A|B\C #ci(A#csB) #CI#:Ab
    #:a #: #:1 #:|a(| #:#a #:. | a\ . #t #f #T #F #true #false #tx #fals #True #t1 #
    #\a #\A #\( #\space #\SPACE #\nul #\null #\rubout #\delete #\linefeed #\101 #\400 #\1 #\12 #\18 #\8 #\u #\u3bb
    #\u3BBx #\U1F600 #\ud800 #\λ #\😀 #\ab #\a1 #\ #\u00a0 #\u200b #\x41 #\ux #\space1
    "" "a\nb" "\a\b\t\v\f\r\e\"\'\\" "\101\0\18" "\400" "\x41\x4g" "\xg" "\u3bb\U1F600" "\ud83d\ude00" "\ud83d"
    "\U110000" "\q" "a "\u00a0\u200b\u2028\x7f" #"a\377\0001\0a" #"\u41" #"é" #"λ"
    #rx"a\\." #px"\\d" #rx#"a\377" #px#"a" #rxa #r
    () [] {} (a[b]{c}) (a] (a ) 'a ,a ,@a #'a #,a #,@a ''a ' (') #&a #& #(a) #[a] #3(a) #2() #0() #1(a(b))
    #s(a) #s() #s(1) #s(point"x") #hash() #hashx() #hash(a) (#0=(a)#0#) #0# (#0=a#0=b) #<a #~ #!eof #ca
  `),
  '`(a ,b) #`a',
  '(a . b) (a . (b c)) (a . (b . c)) (a . ()) (a .b) (a . #;x b #;y) (a .(b))',
  '(a . op . b c) (a b . op . c)',
  ...['(. a)', '(a .)', '(a . b c)', '(a . b . )', '(a . b . c . d)', '(a . b . c . d . e)', '#(a . b)'],
  'a ; b\nc ;d',
  'a ; b\rc\u0085d\u2028e\nf',
  'a #| b #| c |# |# d #||# #|#||#|# e',
  'a #;b c #; #; d e f (#;g) #;(h . i)',
  ...['#| a', '#;', '(#;)', '#! a\nb', '#!/a \\\nb\nc', '#lang racket'],
  '\uFEFFa\uFEFFb\u00A0c\u3000d\r\ne',
  '"a\\\n  b" "a\\\r\nb" "a\\\rb" "a\r\nb" |a b| #\\  #\\\n',
  '#<<E\na\n E\nEE\n"\\n\nE\nb',
  ...['#<<E\nE', '#<<E\n\nE\n', '#<<E\r\na\r\nE\r\n', '#<<E\r\na\r\nE', '#<<E\na', '#<<\na\n\nb', '#<<'],
  '#hash((a . 1) (a . 2)) #hasheqv([1 . (2)]) #hashalw{("a" . b)}',
  '#s(point 1 2) #3(1 2)',
];
