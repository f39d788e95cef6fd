autocmd BufNewFile,BufRead *.mil setfiletype mil
autocmd BufNewFile,BufRead *.warp setfiletype warp
